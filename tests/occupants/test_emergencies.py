"""Emergencies, overruns and reported places are facts: each is recorded, and alarms those whom it endangers (2.10)."""

from tests.ontrack.forms import Crew
from tests.railway import T1, T2, T3
from tests.shift import later, limit, lined
from tests.trainsheet.steps import report


def call(shift, location="22", user="dora", **more):
    return shift.post("emergencies/", {"kind": "washout", "subdivision": "Coast", "location": location} | more, user)


def alarmed(answer):
    return [each["holder"] for each in answer.ok["alarmed"]]


def board(shift):
    return shift.get("desk/board/", desk="South").ok


def last_known(shift, holder):
    [occupant] = shift.get("occupants/", holder=holder).ok["results"]
    return occupant["place"]


def test_kind_and_place_are_enough_and_it_alarms_the_nearest_on_every_route(shift):
    for holder, first, last in (("amy", "3", "8"), ("bob", "12", "14"), (T1, "69", "62"), ("eve", "56", "58")):
        shift.grant(shift.work(holder, first, last))
    shift.grant(shift.proceed(T2, "Q12", "Q6", on="Quarry"))
    answer = call(shift, user="cal")
    assert set(alarmed(answer)) == {T2, "bob", "eve"}
    assert shift.notices("sam")[0]["text"] == answer["text"]
    assert board(shift)["attention"][0]["urgency"] == 0
    assert answer["ring"][0]["phone"] == "911"
    assert answer["text"] in shift.proceed(T3, "16", "28").texts.values()


def test_a_second_press_is_the_same_call_and_its_end_is_told(shift):
    shift.grant(shift.proceed(T1, "12", "20"))
    first = call(shift).ok
    assert call(shift).ok["id"] == first["id"]
    shift.acknowledge_notices(T1)
    shift.post(f"hazards/{first['id']}/clear/", {"reported_by": "cal"}).ok
    assert [each["kind"] for each in shift.notices(T1)] == ["all_clear"]


def test_one_next_along_keeps_it_in_view_and_a_new_sharer_is_given_it(shift):
    gang = shift.grant(shift.work("amy", "12", "14"))
    call(shift).ok
    shift.acknowledge_notices("amy")
    shift.act(gang, "shares", employee="bob").ok
    assert [each["kind"] for each in shift.notices("bob")] == ["emergency"]
    assert len(shift.get("field/copy/", "amy").ok["need_to_know"]) == 1


def test_anyone_may_call_and_a_caller_need_not_be_known(shift):
    assert "Reported by A motorist" in call(shift, user="dean", reported_by="A motorist").ok["text"]
    assert call(shift, "23", "cal", reported_by=T1).ok["reported_by"] == "cal"
    call(shift, "Nowhere").invalid("location")


def test_a_train_that_misses_its_siding_alarms_the_one_that_it_is_to_meet(shift):
    taking_siding = shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    shift.grant(shift.proceed(T2, "28", "NSS Ash"))
    overrun = shift.act(taking_siding, "overrun", location="10.6")
    assert alarmed(overrun) == [T2]
    assert "between MP 10.05 and MP 10.6" in overrun["text"]
    shift.work("amy", "10.2", "10.4").refused("overrun", by=T1)


def test_an_overrun_leaves_a_way_on_for_whoever_was_there_and_for_an_overrunner_who_cannot_answer(shift):
    train, gang = shift.grant(shift.proceed(T1, "12", "20")), shift.grant(shift.work("amy", "21", "24"))
    overrun = shift.act(train, "overrun", location="22").ok
    shift.work("amy", "20.5", "24", voids=gang).refused("overrun")
    assert overrun["text"] in shift.act(gang, "relief", employee="eve").ok.texts.values()
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "amy"}).refused("not_the_holder")
    assert shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "sam"}).ok["cleared_at"]


def test_an_overrun_over_a_junction_protects_both_lines(shift):
    train = shift.grant(shift.proceed(T1, "40", "48"))
    shift.grant(shift.work("amy", "Q5", "Q8", on="Quarry"))
    assert alarmed(shift.act(train, "overrun", location="Q2")) == ["amy"]
    shift.work("bob", "49", "49.5").refused("overrun")
    shift.work("bob", "Q1", "Q1.5", on="Quarry").refused("overrun")


def test_an_overrun_onto_the_other_main_or_after_release_is_recorded(shift):
    gang = shift.grant(shift.track_and_time("amy", "82", "86"))
    shift.grant(shift.track_and_time("bob", "83", "85", "Main 2"))
    assert alarmed(shift.act(gang, "overrun", location="84", track="Main 2")) == ["bob"]
    gone = shift.release(shift.grant(shift.work("cal", "12", "20"))).ok
    shift.grant(shift.proceed(T1, "3", "28"))
    assert T1 in alarmed(shift.act(gone, "overrun", "cal", location="15"))


def test_a_station_time_outside_its_authority_alarms_until_it_is_declared(shift):
    shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    shift.grant(shift.proceed(T2, "28", "12"))
    report(shift, "Ash", "arrived").ok
    assert board(shift)["attention"] == []
    report(shift, "15").ok
    [place] = board(shift)["records"]["places"]
    assert board(shift)["attention"][0]["title"] == "Outside its authority"
    assert alarmed(shift.post(f"places/{place['id']}/overrun/")) == [T2]
    shift.post(f"places/{place['id']}/strike/", {"reason": "Misheard"}).refused("wrong_state")
    assert board(shift)["records"]["places"] == []


def test_a_slip_is_struck_from_the_sheet_and_is_no_longer_the_last_known_place(shift):
    shift.grant(shift.proceed(T1, "3", "12"))
    report(shift, "8").ok
    report(shift, "18").ok
    slip = last_known(shift, T1)
    assert (slip["name"], slip["outside"]) == ("MP 18", True)
    assert shift.post(f"places/{slip['id']}/strike/", {"reason": "It said 8"}).ok["settled_as"] == "slip"
    assert (last_known(shift, T1)["name"], last_known(shift, T1)["track"]) == ("MP 8", "Main")
    assert "sheet.struck" in shift.events()


def test_one_that_the_desk_leaves_goes_to_the_supervisors(shift, clock):
    report(shift, "18").ok
    clock.wait(minutes=11)
    assert "outside any authority" in shift.notices("sam")[0]["text"]


def test_a_time_written_down_late_an_arrival_after_release_and_ctc_raise_no_alarm(shift, clock):
    warrant = shift.grant(shift.proceed(T1, "3", "Beech"))
    clock.wait(minutes=20)
    shift.release_part(warrant, "3", "20").ok
    clock.wait(minutes=1)
    report(shift, "15", at=later(minutes=-10)).ok
    shift.release(warrant).ok
    report(shift, "Beech", "arrived").ok
    report(shift, "75").ok
    assert board(shift)["records"]["places"] == []


def test_every_read_out_roll_up_replacement_release_and_check_in_says_where_they_are(shift):
    def place(holder):
        found = last_known(shift, holder)
        return found["source"], found["name"], found["track"]

    shift.grant(shift.work(T1, "56", "58"))
    warrant = shift.proceed(T1, "3", "28")
    shift.act(warrant, "receiver", name="Gus", location="3", ready=True).ok
    assert place(T1) == ("read_out", "MP 3", "Main")
    shift.release_part(shift.grant(warrant), "3", "15").ok
    assert place(T1) == ("roll_up", "MP 15", "Main")
    shorter = shift.grant(shift.issue(T1, limit("18", "Beech", "proceed"), voids=warrant, at_last_point="clear_main"))
    assert place(T1) == ("replacement", "MP 18", "Main")
    shift.release(shorter, switches=lined("SSS Beech")).ok
    assert place(T1)[::2] == ("release", "Beech Siding")
    shift.grant(shift.work("amy", "40", "44"))
    Crew(shift).set_out(location="41").ok
    assert place("amy") == ("check_in", "MP 41", "Main")


def test_a_location_that_refuses_a_replacement_is_still_a_fact(shift):
    warrant = shift.grant(shift.proceed(T1, "12", "20"))
    for _ in range(2):
        shift.proceed(T1, "18", "28", voids=warrant, location="23").refused("holder_outside_limits")
    assert [each["name"] for each in board(shift)["records"]["places"]] == ["MP 23"]


def test_giving_up_track_that_was_left_long_ago_does_not_move_them_back(shift):
    first, second = shift.grant(shift.proceed(T1, "3", "15")), shift.grant(shift.proceed(T1, "15", "28"))
    report(shift, "25").ok
    shift.release(first).ok
    shift.release_part(second, "15", "20").ok
    assert last_known(shift, T1)["name"] == "MP 25"
