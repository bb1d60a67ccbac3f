"""An acknowledgement is a person's, both sides of an overlap are told, and what was acknowledged stays in view."""

from audit.selectors import cursor
from imports.services import import_territory
from notices.models import Delivery
from tests.occupants.steps import crew, kinds, needs, queue
from tests.railway import T1, T2
from tests.shift import joint, later


def test_what_is_on_the_authority_needs_no_notice_and_is_acknowledged_by_the_repeat(shift):
    shift.bulletin("A", "14", "15", mph=10).ok
    shift.report_switch("SSS Beech", "reversed").ok
    warrant = shift.proceed(T1, "12", "40")
    assert [(each["danger"], each["acknowledged_at"]) for each in needs(shift, T1)] == [("stop", None), ("speed", None)]
    shift.repeat(warrant).ok
    assert [each["acknowledged_via"] for each in needs(shift, T1)] == ["authority", "authority"]
    assert not shift.notices(T1)


def test_a_new_crew_is_given_everything_in_force_again_and_the_same_crew_is_not(shift):
    crew(shift, T1, conductor="gus")
    shift.bulletin("A", "14", "15", mph=10).ok
    slow = {"speeds": [{"mph": 5, "from": "20", "to": "21"}], "instructions": ["Watch for moose."]}
    warrant = shift.grant(shift.proceed(T1, "12", "40", **slow))
    shift.report_switch("SSS Beech", "reversed").ok
    shift.acknowledge_notices(T1)
    crew(shift, T1, [warrant["number"]], conductor="gus")
    assert not shift.notices(T1)
    crew(shift, T1, [warrant["number"]], conductor="hal")
    given = [each["kind"] for each in shift.get("field/copy/", "hal").ok["notices"]]
    assert given == ["switch_reversed", "speed", "bulletin", "instruction"]


def test_a_notice_that_is_still_open_goes_to_the_channel_of_someone_who_joins(shift):
    for name in ("gus", "hal"):
        shift.post(
            "channels/", {"name": name, "url": "json://127.0.0.1", "audience": "person", "employee": name}, "sam"
        ).ok
    crew(shift, T1, conductor="gus")
    warrant = shift.grant(shift.proceed(T1, "12", "40"))
    shift.bulletin("A", "14", "15", mph=10).ok
    crew(shift, T1, [warrant["number"]], conductor="gus", engineer="hal")
    [notice] = shift.notices(T1)
    sent = Delivery.objects.filter(notice=notice["id"]).order_by("id").values_list("channel__name", flat=True)
    assert list(sent) == ["gus", "hal"]


def test_a_form_b_is_not_compared_while_a_new_crew_has_not_acknowledged_it(shift):
    warrant = shift.grant(shift.proceed(T1, "12", "40"))
    form_b = shift.form_b("amy", "22", "24").ok
    shift.acknowledge_notices(T1)
    crew(shift, T1, [warrant["number"]], conductor="hal")
    shift.on_line(form_b, "confirm", by="amy").refused("not_acknowledged", by=T1)


def test_a_relief_is_read_it_and_a_sharer_who_carries_over_is_not_told_twice(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    shift.act(old, "shares", employee="bob").ok
    slow = shift.bulletin("A", "14", "15", mph=10).ok
    shift.acknowledge_notices("amy"), shift.acknowledge_notices("bob")
    new = shift.act(old, "relief", employee="eve").ok
    assert new["bulletins"] == [slow["id"]]
    shift.act(new, "hand-over").ok
    shift.grant(new)
    assert [kinds(shift, name) for name in ("amy", "bob", "eve")] == [[], ["relieved"], []]
    assert [len(needs(shift, name)) for name in ("bob", "eve")] == [1, 1]
    shift.act(new, f"shares/{shift.now(new)['shares'][0]['id']}/clear").ok
    shift.release(new, shared="clear").ok
    assert kinds(shift, "bob") == []


def test_what_was_acknowledged_stays_on_the_phone_and_the_hand_over_until_it_ends(shift):
    shift.grant(shift.work("amy", "25", "35"))
    shift.report_switch("SSS Beech", "reversed").ok
    shift.post(f"notices/{shift.notices('amy')[0]['id']}/acknowledge/", user="amy").ok
    [need] = shift.get("field/copy/", "amy").ok["need_to_know"]
    assert need["standing"].startswith("Amy Adams acknowledged on a device")
    offered = shift.post("desks/South/offer/", {"to": "dean"}).ok
    assert need["standing"] in str(offered)
    shift.report_switch("SSS Beech", "normal").ok
    assert shift.get("field/copy/", "amy").ok["need_to_know"] == []


def test_playback_says_who_had_acknowledged_it_by_then(shift):
    shift.grant(shift.proceed(T1, "12", "28"))
    moments = [cursor()]
    shift.bulletin("A", "14", "15", mph=10).ok
    moments.append(cursor())
    shift.acknowledge_notices(T1)
    moments.append(cursor())
    played = [shift.get("playback/", "sam", subdivision="Coast", point="20", sequence=each).ok for each in moments]
    known = [[each["acknowledged_via"] for each in one["accounts"][0]["need_to_know"]] for one in played]
    assert known == [[], [""], ["radio"]]


def test_whoever_reported_it_is_not_told_it(shift):
    shift.grant(shift.work("amy", "25", "35"))
    shift.report_switch("SSS Beech", "damaged", by="amy").ok
    assert not shift.notices("amy")
    assert needs(shift, "amy")[0]["acknowledged_via"] == "own"


def test_a_notice_of_what_has_ended_is_withdrawn_and_one_that_was_run_past_is_not(shift):
    warrant = shift.grant(shift.proceed(T1, "12", "28"))
    lifted, missed = (shift.bulletin("A", mp, mp, mph=10).ok for mp in ("14", "16"))
    shift.on_line(lifted, "void").ok
    shift.release(warrant).ok
    assert {(each["kind"], each["bulletin"]) for each in shift.notices(T1)} == {
        ("bulletin_void", lifted["id"]),
        ("bulletin", missed["id"]),
    }
    shift.grant(shift.proceed(T1, "28", "12"))
    assert kinds(shift, T1) == ["bulletin_void"]


def test_a_hazard_in_a_refused_release_is_told_all_the_same(shift):
    train = shift.grant(shift.proceed(T1, "12", "40"))
    shift.grant(shift.work("amy", "25", "35", behind=[T1]))
    shift.release(train, switches=[{"name": "SSS Beech", "position": "reversed"}]).refused("switch_not_normal")
    assert kinds(shift, "amy") == ["switch_reversed"]


def test_joint_holders_are_told_when_the_other_comes_and_when_it_clears(shift):
    shift.grant(shift.work("amy", "12", "20", **joint("bob", "14", "16")))
    assert not shift.notices("amy")
    second = shift.grant(shift.work("bob", "14", "16", **joint("amy", "14", "16")))
    assert (kinds(shift, "amy"), kinds(shift, "bob")) == (["joint"], [])
    shift.acknowledge_notices("amy")
    second = shift.grant(shift.work("bob", "14", "15", voids=second, **joint("amy", "14", "15")))
    assert not shift.notices("amy")
    shift.release(second).ok
    assert "Bob" in shift.notices("amy", kind="cleared")[0]["text"]


def test_a_gang_hears_when_its_train_has_rolled_up_past_it_and_the_train_does_not(shift):
    train = shift.grant(shift.proceed(T1, "12", "28"))
    shift.grant(shift.work("amy", "14", "16", behind=[T1]))
    shift.acknowledge_notices(T1)
    shift.release_part(train, "12", "15").ok
    assert not shift.notices("amy")
    shift.release_part(train, "15", "20").ok
    assert (kinds(shift, "amy"), kinds(shift, T1)) == (["cleared"], [])


def test_a_word_that_a_train_is_clear_is_withdrawn_when_it_is_on_their_track_again(shift):
    shift.on_line(shift.form_b("amy", "22", "24"), "confirm", by="amy").ok
    for train in (T1, T2):
        shift.release(shift.grant(shift.proceed(train, "12", "28"))).ok
    assert kinds(shift, "amy") == ["cleared", "cleared"]
    shift.grant(shift.proceed(T1, "28", "12"))
    told = {each["kind"]: each["text"] for each in shift.notices("amy")}
    assert (len(shift.notices("amy")), T2 in told["cleared"], T1 in told["overlap"]) == (2, True, True)


def test_a_word_that_a_gang_is_clear_is_withdrawn_when_its_foreman_has_a_form_b_there(shift):
    shift.grant(shift.proceed(T1, "12", "28"))
    shift.release(shift.grant(shift.work("amy", "14", "16", behind=[T1]))).ok
    assert kinds(shift, T1) == ["cleared"]
    shift.form_b("amy", "22", "24").ok
    assert kinds(shift, T1) == ["bulletin"]


def test_a_form_b_foreman_is_told_of_a_train_given_authority_through_it(shift):
    shift.on_line(shift.form_b("amy", "22", "24"), "confirm", by="amy").ok
    warrant = shift.grant(shift.proceed(T1, "12", "28"))
    assert (kinds(shift, "amy"), kinds(shift, T1)) == (["overlap"], [])
    shift.release(warrant).ok
    assert kinds(shift, "amy") == ["cleared"]


def test_a_foreman_of_later_work_is_told_nothing_until_the_flags_may_go_up(shift, clock):
    shift.form_b("amy", "22", "24", starts=later(hours=3)).ok
    shift.bulletin("A", "23", "23", mph=10).ok
    assert not shift.notices("amy")
    clock.wait(hours=2, minutes=1)
    assert kinds(shift, "amy") == ["bulletin"]


def test_a_train_is_told_of_working_limits_on_its_authority_and_of_their_release(shift):
    shift.grant(shift.proceed(T1, "12", "28"))
    asked = {"train": T1, "employee": "amy", "subdivision": "Coast", "track": "Main", "from": "20", "to": "21"}
    permit = shift.post("permits/coordination/", asked | {"train_at": "19", "stopped_in_view": True}, "amy").ok
    assert (kinds(shift, T1), kinds(shift, "amy")) == (["coordination"], [])
    shift.post(f"permits/{permit['id']}/end/", {"by": "amy"}).ok
    assert kinds(shift, T1) == ["cleared"]


def test_a_notice_goes_to_the_desk_that_has_the_occupant(shift):
    shift.post("desks/North/take/", user="dean")
    shift.proceed(T1, "U10", "U0", on="Upland", user="dean").ok
    shift.report_switch("Dune Jct", "reversed").ok
    [notice] = shift.notices(T1)
    assert "Tell CPR 1: switch reversed" in queue(shift, "North", "dean")
    assert shift.post(f"notices/{notice['id']}/acknowledge/").status == 403
    shift.post(f"notices/{notice['id']}/acknowledge/", user="dean").ok


def test_the_desk_has_one_item_for_each_occupant_with_the_most_dangerous_first(shift):
    shift.grant(shift.proceed(T1, "12", "40"))
    for mph in (25, 10):
        shift.bulletin("A", "14", "15", mph=mph).ok
    shift.report_switch("SSS Beech", "reversed").ok
    [item] = queue(shift).values()
    assert item["title"] == "Tell CPR 1: switch reversed and 2 more"
    said = zip(("SSS Beech", "10 MPH", "25 MPH"), item["text"].splitlines(), strict=True)
    assert all(word in line for word, line in said)


def test_nobody_is_given_track_behind_blocked_switches_nor_is_held_track_blocked(shift):
    blocking = {"kind": "blue_signal", "subdivision": "Coast", "track": "Main 2", "blocks_applied": True}
    shift.post("permits/blocking/", blocking | {"employee": "amy", "from": "84", "to": "85"}).ok
    shift.track_and_time(T1, "81", "83", "Main 2").refused("track_blocked", by="amy")
    shift.post("permits/blocking/", blocking | {"employee": "bob", "from": "86", "to": "87"}).ok
    shift.track_and_time(T1, "90", "91", "Main 2").ok
    shift.post("permits/blocking/", blocking | {"employee": "cal", "from": "93", "to": "94"}).refused(
        "track_blocked", by=T1
    )


def test_all_tracks_includes_a_track_that_is_imported_later(shift, tmp_path):
    everywhere, main = shift.bulletin("A", "38", "39", track="", mph=0).ok, shift.bulletin("A", "38", "39", mph=5).ok
    washout = shift.post("emergencies/", {"kind": "washout", "subdivision": "Coast", "location": "38.5"}).ok
    tracks = "subdivision,name,kind,from_mp,to_mp,method,signaled,max_mph\nCoast,New Siding,siding,37,40,TWC,no,10"
    (tmp_path / "tracks.csv").write_text(tracks)
    import_territory(path=tmp_path)
    warrant = shift.work("amy", "37", "40", "New Siding").ok
    assert everywhere["id"] in warrant["bulletins"]
    assert main["id"] not in warrant["bulletins"]
    assert washout["text"] in warrant.texts.values()


def test_a_notice_that_was_run_past_follows_its_holder_and_ends_with_the_restriction(shift):
    shift.post("desks/North/take/", user="dean").ok
    warrant = shift.grant(shift.proceed(T1, "40", "48"))
    stop = shift.bulletin("A", "42", "42", mph=0).ok
    shift.release(warrant).ok
    shift.grant(shift.proceed(T1, "U1", "U10", on="Upland", user="dean"), "dean")
    assert (list(queue(shift)), list(queue(shift, "North", "dean"))) == ([], ["Tell CPR 1: new bulletin"])
    shift.on_line(stop, "void").ok
    assert not shift.notices(T1)
