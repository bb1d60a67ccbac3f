"""A replacement leaves nobody behind, and lifts nothing in silence."""

import pytest

from tests.railway import T1, T2
from tests.shift import later, limit, lined, stated

SLOW = {"speeds": [{"mph": 10, "from": "22", "to": "24"}]}


def check(shift, old, *limits, **more):
    body = {"kind": old["kind"], "holder": old["holder"], "limits": limits, "voids": old["id"]}
    return shift.post("authorities/check/", body | more).ok


def given_its_ok(shift, authority):
    shift.repeat(authority).ok
    return shift.act(authority, "ok").ok


def test_the_holder_is_within_both_limits_on_a_track_that_both_cover(shift):
    old = shift.grant(shift.track_and_time("amy", "82", "86"))
    for changed in ({}, {"location_track": "Main"}, {"location_track": "Main 2"}):
        moved = shift.track_and_time("amy", "82", "86", "Main 2", voids=old, location="84", **changed)
        moved.refused("holder_outside_limits")
    shift.track_and_time("amy", "84", "87", voids=old, location="87").refused("holder_outside_limits")
    shift.track_and_time("amy", "84", "87", voids=old, location_track="Mian").invalid("location_track")
    shift.track_and_time("amy", "84", "87", voids=old, location=None, location_track="Main").invalid("location")
    shift.act(shift.track_and_time("amy", "86", "87", voids=old, location="86").ok, "cancel").ok
    shift.track_and_time("amy", "82", "86", "Main 2", voids=old, location="off_track").ok


def test_a_holder_of_two_tracks_says_which_it_is_on(shift):
    both = limit("82", "86"), limit("82", "86", track="Main 2")
    old = shift.grant(shift.issue("amy", *both, kind="track_and_time", blocks_applied=True))
    for track in (None, "Main 2"):
        refused = shift.track_and_time("amy", "82", "86", voids=old, location="84", location_track=track)
        assert ("say which" in refused.refused("holder_outside_limits")["detail"]) == (track is None)
    shift.track_and_time("amy", "82", "86", voids=old, location="84", location_track="main").ok


@pytest.mark.parametrize(
    ("came_from", "going_to", "at_last_point", "offered"),
    [
        ("3", "20", "hold_main", [("Main", "SSS Ash", "MP 20")]),
        ("20", "3", "hold_main", [("Main", "NSS Ash", "MP 3")]),
        ("3", "20", "clear_main", [("Ash Siding", "SSS Ash", "NSS Ash"), ("Main", "Ash", "MP 20")]),
    ],
)
def test_a_train_at_a_station_is_offered_the_track_between_its_switches(
    shift, came_from, going_to, at_last_point, offered
):
    old = shift.grant(shift.proceed(T1, came_from, "Ash", at_last_point=at_last_point))
    onward = limit("Ash", going_to, "proceed")
    shift.issue(T1, onward, voids=old).refused("holder_outside_limits")
    unasked, at_ash = check(shift, old, onward), check(shift, old, onward, location="Ash")
    assert (unasked["lawful"], at_ash["lawful"]) == (True, False)
    assert unasked["advice"][-1].startswith(f"If {T1} is at Ash, choose: Keep ")
    [step] = at_ash["ways_out"][0]["steps"]
    kept = shift.post("authorities/", step | stated(T1) | {"switches": lined("SSS Ash")}).ok
    assert [(each["track"], each["from"], each["to"]) for each in kept["limits"]] == offered


def test_a_sharer_keeps_some_of_the_track_that_they_had(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    share = shift.act(old, "shares", employee="bob").ok
    assert check(shift, old, limit("20", "24"))["refusal"]["code"] == "sharer_left_behind"
    shift.work("amy", "20", "24", voids=old, shared="briefed").refused("sharer_left_behind")
    new = given_its_ok(shift, shift.work("amy", "18", "24", voids=old, shared="briefed"))
    shift.release_part(new, "18", "21", shared="briefed").refused("sharer_left_behind")
    shift.release_part(old, "17", "20", shared="briefed").refused("sharer_left_behind")
    shift.work("amy", "21", "24", voids=new, shared="briefed").refused("sharer_left_behind")
    shift.act(old, f"shares/{share['id']}/clear").ok
    shift.release_part(new, "18", "21").ok


@pytest.fixture
def chain(shift):
    """A warrant in effect, and three ever shorter replacements of which none is acknowledged."""
    found = [shift.grant(shift.proceed(T1, "12", "28"))]
    for last in ("24", "22", "20"):
        found.append(given_its_ok(shift, shift.proceed(T1, "12", last, voids=found[-1])))
    return found


def test_a_replacement_voids_all_that_the_one_it_replaces_was_to_void(shift, chain):
    assert "between MP 20 and MP 28" in check(shift, chain[-1], limit("12", "20", "proceed"))["advice"][0]
    shift.proceed(T1, "12", "20", voids=chain[-1], location=None).refused("location_not_stated")
    last = shift.proceed(T1, "12", "26", voids=chain[-1], location="25").ok
    assert last["gives_up_track"]
    assert last.texts["void"] == " ".join(f"{each['title']} is void." for each in reversed(chain))
    shift.grant(last)
    assert {shift.now(each)["state"] for each in chain} == {"voided"}


def test_a_release_takes_the_void_along_too(shift, chain):
    assert shift.act(chain[-1], "release/needs")["voids"] == [each["title"] for each in chain[-2::-1]]
    shift.release(chain[-1]).ok
    assert [shift.now(each)["state"] for each in chain] == ["voided", "voided", "voided", "released"]
    shift.proceed(T2, "28", "12").ok


def test_it_is_judged_against_all_the_track_that_goes_with_it(shift):
    old = shift.grant(shift.work("amy", "8", "20"))
    new = given_its_ok(shift, shift.work("amy", "12", "20", voids=old))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.release(new).refused("switch_not_normal")
    shift.release(new, switches=lined("SSS Ash")).ok
    assert shift.get("hazards/", live="true")["results"] == []


@pytest.mark.parametrize(
    ("first", "speeds", "lifted"),
    [
        ("12", [], "Main between MP 22 and MP 24"),
        ("12", [{"mph": 25, "from": "22", "to": "24"}], "Main between MP 22 and MP 24"),
        ("12", [{"mph": 10, "from": "20", "to": "23"}], "Main between MP 23 and MP 24"),
        ("23", [], "Main between MP 23 and MP 24"),
        ("12", [{"mph": 5, "from": "21", "to": "23"}, {"mph": 10, "from": "23", "to": "24"}], ""),
        ("24", [], ""),
    ],
)
def test_a_speed_that_is_dropped_or_eased_on_track_that_is_kept_is_pointed_out(shift, first, speeds, lifted):
    old = shift.grant(shift.proceed(T1, "12", "28", **SLOW))
    said = [f"The limit of 10 MPH in {old['title'].lower()} no longer applies on {lifted}."] if lifted else []
    advice = check(shift, old, limit(first, "40", "proceed"), speeds=speeds)["advice"]
    assert [each.removeprefix("This lifts protection. ") for each in advice if "lifts" in each] == said
    new = shift.proceed(T1, first, "40", voids=old, speeds=speeds)
    assert [text for key, text in new.texts.items() if key.startswith("lifted")] == said
    assert ("authority.protection_lifted" in shift.events()) == bool(lifted)


@pytest.mark.parametrize("protection", [SLOW, {"instructions": ["Sound the horn at MP 15."]}])
def test_a_trainee_lifts_a_speed_or_an_instruction_only_with_a_countersignature(shift, protection):
    old = shift.grant(shift.proceed(T1, "12", "28", **protection))
    dora = next(each for each in shift.get("accounts/", "sam")["results"] if each["username"] == "dora")
    shift.post(f"accounts/{dora['id']}/training/", {"trainee": True}, "sam").ok
    kept = shift.grant(shift.proceed(T1, "12", "35", voids=old, **protection))
    asked = shift.proceed(T1, "12", "40", voids=kept).refused("countersignature_needed")
    shift.post(f"approvals/{asked['conflicts'][0]['approval']}/give/", user="dean").ok
    assert "no longer applies" in shift.proceed(T1, "12", "40", voids=kept).texts["lifted_1"]


def test_an_earlier_days_paper_warrant_is_voided_with_its_paper_date(shift):
    paper = {"number": 7, "ok_at": later(hours=-26), "initials": "DD"}
    body = {"kind": "track_warrant", "holder": T1, "limits": [limit("12", "28", "proceed")], "paper": paper}
    old = shift.post("authorities/late-entries/", body).ok
    day = old.texts["address"].split("Coast, ")[1].rstrip(".")
    assert shift.proceed(T1, "12", "40", voids=old).texts["void"] == f"Track warrant P7 of {day} is void."
