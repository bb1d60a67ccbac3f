"""A paper authority always comes to hold the track that it names. What cannot be honoured is noted and alarmed."""

import pytest

from railroad.models import Employee
from tests.authorities.test_late_entries import enter, queue
from tests.railway import T1, T2
from tests.shift import joint, later, limit, lined, stated

INTRUSION, FLAW = "Paper authority on protected track", "Paper not honoured"
IN_CTC = {"kind": "track_and_time", "blocks_applied": True}


def proceed(first, last, **where):
    return {"limits": [limit(first, last, "proceed", **where)]}


def live_hazards(shift):
    return [each["kind"] for each in shift.get("hazards/", live="true").ok["results"]]


@pytest.mark.parametrize("is_manned", [False, True])
def test_one_across_two_desks_holds_both_and_the_other_desk_finds_it_in_its_queue(shift, is_manned):
    if is_manned:
        shift.post("desks/North/take/", user="dean").ok
    route = [limit("60", "Dune Jct", "proceed"), limit("Dune Jct", "U10", "proceed", on="Upland")]
    assert len(enter(shift, T1, limits=route).holds) == 2
    shift.proceed(T2, "64", "58").refused("overlap", by=T1)
    assert [each["subdivision"] for each in shift.notices(T1, kind="paper_other_desk")] == ["Upland"]


def test_a_trainee_enters_the_new_track_and_the_old_waits_for_a_countersignature(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    Employee.objects.filter(username="dora").update(is_trainee=True)
    enter(shift, T1, voids=old["id"], location="22", **proceed("20", "45"), **stated(T1)).ok
    shift.proceed(T2, "45", "32").refused("overlap", by=T1)
    shift.work("amy", "13", "15").refused("overlap", by=T1)
    shift.acknowledge_notices(T1)
    assert queue(shift) == [FLAW]
    shift.release(old).refused("countersignature_needed")


@pytest.mark.parametrize(
    ("paper", "holds"),
    [
        (
            IN_CTC | {"limits": [limit("78", "85", track="Main 2")]},
            [("Main", "78.0", "80.0"), ("Main 2", "80.0", "85.0")],
        ),
        (IN_CTC | {"limits": [limit("125", "115")]}, [("Main", "115.0", "120.0")]),
        (proceed("32", "Cove") | {"at_last_point": "clear_main"}, [("Main", "32.0", "45.0")]),
        (
            proceed("3", "NSS Ash") | {"at_last_point": "clear_main"},
            [("Ash Siding", "10.05", "10.95"), ("Main", "3.0", "10.95")],
        ),
        (proceed("3", "SSS Ash") | {"at_last_point": "hold_main"}, [("Main", "3.0", "10.95")]),
        ({"limits": [limit("12", "20"), limit("Nowhere", "Elsewhere")]}, [("Main", "12.0", "20.0")]),
        ({"speeds": [{"mph": 10, "from": "22", "to": "23"}]}, [("Main", "12.0", "20.0")]),
        (joint("cal", "56", "58") | {"behind": ["XYZ 9"], "voids": 987654}, [("Main", "12.0", "20.0")]),
        ({"kind": "foul_time"}, [("Main", "12.0", "20.0")]),
    ],
)
def test_one_with_a_flaw_holds_all_that_it_names_and_stays_in_the_queue_until_released(shift, paper, holds):
    late = enter(shift, **paper)
    assert late.holds == holds
    assert shift.notices("amy", kind="paper_breach")
    assert "breaks a rule" in shift.notices("sam")[0]["text"]
    shift.acknowledge_notices("amy")
    assert FLAW in queue(shift)
    shift.release(late, switches=lined("SSS Ash", "NSS Ash") if "Ash" in str(paper) else []).ok
    assert FLAW not in queue(shift)


def test_only_one_that_names_no_track_is_turned_away_and_missed_track_can_be_added(shift):
    enter(shift, limits=[limit("12", "Beach")]).invalid("limits[0].to")
    paper = {"ok_at": later(hours=-2)}
    enter(shift, paper=paper).ok
    enter(shift, paper=paper, limits=[limit("40", "44")]).ok
    enter(shift, paper=paper, limits=[limit("41", "42")]).refused("already_entered")


def test_a_sound_term_is_kept_beside_a_flawed_one(shift):
    late = enter(shift, speeds=[{"mph": 5, "from": "22", "to": "23"}, {"mph": 10, "from": "13", "to": "14"}]).ok
    assert "10 MPH" in late.texts["speed_1"]
    assert "speed_2" not in late.texts


def test_a_void_with_an_unknown_location_is_entered_and_frees_nothing(shift):
    old = shift.grant(shift.work("amy", "5", "14"))
    enter(shift, voids=old["id"], location="the bridge", **stated("amy")).ok
    assert shift.now(old)["state"] == "in_effect"
    assert "the bridge" in shift.notices("amy", kind="void_incomplete")[0]["text"]


def test_a_paper_relief_passes_the_track_and_its_sharers(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    shift.act(old, "shares", employee="cal").ok
    late = enter(shift, "bob", limits=[limit("12", "24")], voids=old["id"], switches=[], shared="briefed").ok
    assert (shift.now(old)["state"], late["is_relief"]) == ("voided", True)
    assert [each["employee"] for each in late["shares"]] == ["cal"]
    assert "relieves you" in shift.notices("amy", kind="paper_relief")[0]["text"]
    assert not shift.notices("sam")


def test_a_paper_change_of_engine_keeps_its_follower(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    shift.grant(shift.work("amy", "14", "18", behind=[T1]))
    enter(shift, T2, voids=old["id"], **proceed("12", "28"), **stated(T2)).ok
    assert shift.now(old)["state"] == "voided"
    assert not shift.notices("amy", kind="lap")


def test_one_that_cannot_be_a_relief_is_a_lap(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    enter(shift, T1, voids=old["id"], **stated(T1)).ok
    assert shift.now(old)["state"] == "in_effect"
    assert shift.notices("amy", kind="lap")


@pytest.mark.parametrize(("said", "state"), [(stated(T1), "voided"), ({}, "in_effect")])
def test_one_that_voided_another_and_was_released_frees_it_on_a_releases_statements(shift, said, state):
    old = shift.grant(shift.proceed(T1, "32", "40"))
    late = enter(shift, T1, {"released_at": later(minutes=-5)}, voids=old["id"], **proceed("32", "48"), **said).ok
    assert (late["state"], shift.now(old)["state"]) == ("released", state)


def test_what_its_statements_report_is_recorded(shift):
    left = {
        "equipment_left": [{"track": "Main", "from": "14", "to": "14"}],
        "switches": lined("SSS Ash", position="reversed"),
    }
    enter(shift, paper={"released_at": later(hours=-1)}, **left).ok
    assert sorted(live_hazards(shift)) == ["equipment_left", "switch_reversed"]


def test_a_workman_behind_blocked_switches_is_told_and_so_is_his_relief(shift):
    blocking = {"subdivision": "Coast", "track": "Main 2", "from": "83", "to": "84", "blocks_applied": True}
    permit = shift.post("permits/blocking/", blocking | {"kind": "blue_signal", "employee": "amy"}).ok
    late = enter(shift, T1, limits=[limit("81", "82.5", track="Main 2")], **IN_CTC).ok
    assert "CPR 1 may be on Main 2" in shift.notices("amy", kind="paper_breach")[0]["text"]
    shift.post(f"permits/{permit['id']}/relief/", {"employee": "bob", "by": "amy"}).ok
    assert shift.notices("bob", kind="paper_breach")
    shift.acknowledge_notices("bob")
    shift.release(late).ok
    assert [each["kind"] for each in shift.notices("bob")] == ["all_clear"]
    assert live_hazards(shift) == []


@pytest.mark.parametrize("ending", ["roll-up", "void", "permission"])
def test_one_into_closed_track_stays_in_the_queue_until_that_is_over(shift, ending):
    closure = shift.bulletin("out_of_service", "22", "24", foreman="amy").ok
    late = enter(shift, T1, **proceed("12", "28")).ok
    assert shift.notices("amy", kind="paper_breach")
    shift.acknowledge_notices("amy"), shift.acknowledge_notices(T1)
    shift.release_part(late, "12", "15").ok
    assert queue(shift) == [INTRUSION]
    [hazard] = shift.get("hazards/").ok["results"]
    shift.post(f"hazards/{hazard['id']}/clear/", {"reported_by": T1}).refused("breach_stands")
    if ending == "roll-up":
        shift.release_part(late, "15", "25").ok
    elif ending == "void":
        shift.on_line(closure, "void", by="amy").ok
    else:
        shift.grant(shift.proceed(T1, "15", "28", voids=late, out_of_service_permission="amy"))
    assert INTRUSION not in queue(shift)


@pytest.mark.parametrize(("switches", "left"), [([], "switch_reversed"), (lined("Cove Jct"), "switch_handled")])
def test_one_already_released_gives_the_switches_that_it_threw_or_they_are_protected(shift, switches, left):
    shift.post("railroad/", {"check_handled_switches": True}, "sam").ok
    route = [limit("Cove", "Cove Jct", "proceed"), limit("Q0", "Pit", "proceed", on="Quarry")]
    enter(shift, T1, {"released_at": later(hours=-1)}, limits=route, switches=switches).ok
    assert live_hazards(shift) == [left]


def test_a_paper_replacement_says_what_protection_it_lifts(shift):
    old = shift.grant(shift.work("amy", "12", "20", speeds=[{"mph": 10, "from": "13", "to": "14"}]))
    late = enter(shift, voids=old["id"], **stated("amy")).ok
    assert ["10 MPH" in text for key, text in late.texts.items() if key.startswith("lifted")] == [True]
