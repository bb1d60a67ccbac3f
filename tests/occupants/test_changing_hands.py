"""A relief or a new engine number changes the name on the track, and nothing else that anyone must know."""

from tests.occupants.steps import call, crew, kinds, needs, occupant, on_paper, queue, relieve, told
from tests.railway import T1, T2, T3
from tests.shift import later, limit, stated
from tests.trainsheet.steps import report


def test_nobody_is_told_that_a_train_is_clear_when_it_has_only_changed_its_number(shift):
    train = shift.grant(shift.proceed(T1, "12", "40"))
    gang = shift.grant(shift.work("amy", "14", "18", behind=[T1]))
    shift.act(gang, "shares", employee="cal").ok
    report(shift, "13").ok
    shift.acknowledge_notices(T1), shift.acknowledge_notices("cal")
    relieve(shift, train, train=T2)
    assert "cleared" not in kinds(shift, "amy") + kinds(shift, "cal")
    assert f"You are behind {T2}" in told(shift, "cal")
    assert "Make no reverse movement" in needs(shift, T2)[0]["text"]
    assert occupant(shift, T2)["place"]["name"] == "MP 13"


def test_a_relief_is_no_clearing_keeps_the_passage_and_is_told_to_the_sharers(shift):
    train = shift.grant(shift.proceed(T1, "12", "40"))
    gang = shift.grant(shift.work("amy", "14", "18", behind=[T1]))
    shift.act(gang, "shares", employee="cal").ok
    shift.act(gang, "passage", train=T1, engine_number="1").ok
    relieve(shift, gang, employee="bob")
    assert kinds(shift, T1) == ["follower"]
    assert "Bob Burke has relieved Amy Adams" in told(shift, "cal")
    shift.release(train).ok
    assert "Waiting in vain" not in queue(shift)


def test_an_emergency_next_along_passes_to_whoever_takes_over(shift):
    gang, train = shift.grant(shift.work("amy", "12", "14")), shift.grant(shift.proceed(T1, "45", "35"))
    form_b = shift.on_line(shift.form_b("cal", "16", "17"), "confirm", by="cal").ok
    call(shift).ok
    relieve(shift, gang, employee="bob"), relieve(shift, train, train=T2)
    shift.on_line(form_b, "relief", employee="eve", by="cal").ok
    shift.on_line(form_b, "confirm", by="eve").ok
    assert all("emergency" in kinds(shift, each) for each in ("bob", T2, "eve"))
    assert not any("emergency" in kinds(shift, each) for each in ("amy", T1, "cal"))


def test_a_crew_goes_on_hearing_of_track_that_is_still_in_the_old_number(shift):
    crew(shift, T1, conductor="gus")
    first, second = shift.grant(shift.proceed(T1, "40", "60")), shift.grant(shift.proceed(T1, "60", "70"))
    shift.list_train(T1, "70", "98").ok
    relieve(shift, first, train=T2)
    stops = {shift.bulletin("A", mp, mp, mph=0).ok["id"] for mp in ("65", "75")}
    copy = shift.get("field/copy/", "gus").ok
    assert {each["bulletin"] for each in copy["notices"]} >= stops
    assert shift.get(f"authorities/{second['id']}/", "gus").status == 200
    assert not shift.notices(T1)
    assert relieve(shift, second, train=T2)["state"] == "in_effect"


def test_a_worker_with_two_authorities_that_meet_and_one_overdue_is_relieved_of_both(shift, clock):
    main = shift.grant(shift.work("amy", "40", "52", until=later(minutes=30)))
    branch = shift.grant(shift.work("amy", "Q0", "Q5", on="Quarry"))
    clock.wait(hours=1)
    assert relieve(shift, main, employee="bob")["overdue"]
    assert "Relief not finished" in queue(shift)
    shift.act(branch, "relief", employee="cal").refused("overlap", by="bob")
    branch = shift.grant(shift.work("amy", "Q0", "Q4", on="Quarry", voids=branch))
    relieve(shift, branch, employee="bob")
    assert "Relief not finished" not in queue(shift)
    assert (shift.get("occupants/", holder="amy").ok["results"], needs(shift, "bob")) == ([], [])


def test_someone_lapped_on_paper_may_be_relieved_or_cut_back_but_given_no_more(shift):
    gang = shift.grant(shift.work("amy", "12", "20"))
    on_paper(shift, T1, "3", "14")
    shift.work("amy", "12", "22", voids=gang).refused("overlap", by=T1)
    gang = relieve(shift, gang, employee="bob")
    assert "lap" in kinds(shift, "bob")
    shift.grant(shift.work("bob", "15", "20", voids=gang, location="16"))
    assert "Lap of authority" not in queue(shift)


def test_closed_track_passes_to_its_new_foreman_with_those_who_were_let_onto_it(shift):
    closed = shift.bulletin("out_of_service", "22", "24", foreman="amy").ok
    train = shift.grant(shift.work(T1, "22", "24", out_of_service_permission="amy"))
    shift.on_line(closed, "relief", employee="bob", by="amy").ok
    shift.on_line(closed, "confirm", by="bob").ok
    assert "as Bob Burke directs" in " ".join(relieve(shift, train, train=T2).texts.values())


def test_a_new_crew_is_given_the_foremans_instructions_and_a_later_trip_is_not(shift):
    crew(shift, T1, conductor="gus")
    form_b = shift.on_line(shift.form_b("amy", "22", "24"), "confirm", by="amy").ok
    warrant = shift.grant(shift.proceed(T1, "12", "40"))
    said = {"red_flag": "22", "speed": "mph", "mph": 7, "repeated": True, "track_clear": True}
    shift.on_line(form_b, "instructions", holder=T1, **said).ok
    assert not shift.notices(T1)
    crew(shift, T1, [warrant["number"]], conductor="hal")
    assert "7 MPH" in told(shift, T1)
    shift.acknowledge_notices(T1)
    shift.release(warrant).ok
    shift.grant(shift.proceed(T1, "40", "12"))
    assert [each["kind"] for each in needs(shift, T1)] == ["bulletin"]


def test_someone_who_goes_on_duty_is_given_the_warrant_and_ends_a_post_that_is_past_its_limit(shift, clock):
    def on_duty(employee, position):
        duty = {"subdivision": "Coast", "train": T1, "position": position, "employee": employee}
        shift.post("train-sheet/duties/", duty | {"limit_at": later(hours=10)}).ok

    on_duty("gus", "engineer")
    clock.wait(hours=30, worker=False)
    warrant = shift.grant(shift.proceed(T1, "12", "28"))
    on_duty("hal", "conductor")
    assert f"track warrant {warrant['number']}, north from MP 12" in told(shift, T1)
    assert [each["username"] for each in occupant(shift, T1)["people"]] == ["hal"]


def test_track_in_an_old_engine_number_belongs_to_the_train_and_not_to_the_number(shift):
    crew(shift, T1, conductor="gus")
    first, left = shift.grant(shift.proceed(T1, "12", "20")), shift.grant(shift.proceed(T1, "20", "28"))
    listed = shift.list_train(T1, "70", "79").ok
    relieve(shift, first, train=T2)
    crew(shift, T1, conductor="hal")
    shift.proceed(T1, "40", "21").refused("overlap", by=T2)
    shift.act(left, "relief", train=T3).refused("not_a_relief")
    shift.grant(shift.proceed(T2, "25", "29"))
    shift.grant(shift.track_and_time("amy", "72", "74", behind=[T2]))
    assert not [title for title in queue(shift) if not title.startswith("Tell")]
    shift.grant(shift.proceed(T2, "20", "26", voids=left))
    assert [each["username"] for each in occupant(shift, T2)["people"]] == ["gus"]
    shift.post(f"permits/{listed['id']}/end/", {"by": T2}, "gus").ok


def test_a_paper_in_another_name_frees_none_of_the_track_that_it_says_it_voids(shift):
    gang = shift.grant(shift.work("amy", "12", "20"))
    paper = {"number": 1, "ok_at": later(minutes=-5), "initials": "RO"}
    body = {"kind": "track_warrant", "holder": "bob", "limits": [limit("40", "44")], "paper": paper}
    shift.post("authorities/late-entries/", body | {"voids": gang["id"], "location": "off_track"} | stated("bob")).ok
    assert (shift.now(gang)["state"], kinds(shift, "amy")) == ("in_effect", ["void_incomplete"])


def test_a_lapped_train_is_not_turned_toward_the_other(shift):
    train = shift.grant(shift.proceed(T2, "20", "28"))
    on_paper(shift, T1, "12", "22")
    shift.proceed(T2, "28", "20", voids=train, location="27").refused("overlap", by=T1)


def test_the_relief_of_someone_who_overran_is_given_the_way_back(shift):
    train = shift.grant(shift.proceed(T1, "12", "20"))
    shift.act(train, "overrun", location="22").ok
    train = relieve(shift, train, train=T2)
    shift.work(T2, "15", "23", voids=train, location="22").ok
    assert "Outside its authority" not in queue(shift)


def test_blocked_switches_pass_to_a_relief_after_the_authority_that_is_behind_them(shift):
    held = shift.grant(shift.track_and_time("amy", "81", "83.5", "Main 2"))
    blocking = {"kind": "blue_signal", "subdivision": "Coast", "track": "Main 2", "blocks_applied": True}
    permit = shift.post("permits/blocking/", blocking | {"employee": "amy", "from": "83", "to": "84"}).ok
    passing = f"permits/{permit['id']}/relief/", {"employee": "cal", "by": "amy"}
    shift.post(*passing).refused("track_blocked", by="amy")
    relieve(shift, held, employee="cal")
    shift.post(*passing).ok
