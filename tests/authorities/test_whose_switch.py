"""Whose word closes a switch, and which switches a release has to speak of."""

import pytest

from tests.railway import T1, T2
from tests.shift import joint, later, limit, lined

JUNCTION = [limit("Cove", "Cove Jct", "proceed"), limit("Cove Jct", "Pit", "proceed", on="Quarry")]
FROM_THE_BRANCH = [limit("Pit", "Cove Jct", "proceed", on="Quarry"), limit("Cove Jct", "Cove", "proceed")]
OUT_OF_THE_SIDING = [limit("SSS Ash", "NSS Ash", "proceed", "Ash Siding"), limit("NSS Ash", "20", "proceed")]
INTO_THE_SIDING = [limit("3", "SSS Ash", "proceed"), limit("SSS Ash", "NSS Ash", "proceed", "Ash Siding")]
BOTH_TRACKS = [limit("8", "14"), limit("SSS Ash", "NSS Ash", track="Ash Siding")]


def protected(shift):
    return [each["switch"] for each in shift.get("hazards/", live="true")["results"]]


def asked(shift, authority, **body):
    return shift.act(authority, "release/needs", **body).ok["switches"]


@pytest.fixture
def two_gangs(shift):
    amy = shift.grant(shift.work("amy", "8", "14", **joint("bob", "8", "14")))
    return amy, shift.grant(shift.work("bob", "8", "14", **joint("amy", "8", "14")))


def test_a_release_does_not_close_a_switch_that_someone_else_opened(shift):
    train = shift.grant(shift.proceed(T1, "3", "28"))
    gang = shift.grant(shift.work("amy", "8", "14", behind=[T1]))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.release_part(train, "3", "12", switches=lined("SSS Ash")).ok
    shift.proceed(T1, "20", "28", voids=train, switches=lined("SSS Ash")).ok
    assert protected(shift) == asked(shift, gang) == ["SSS Ash"]
    shift.release(gang).refused("switch_not_normal")
    shift.release(gang, switches=lined("SSS Ash")).ok
    assert protected(shift) == []


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_who_reported_it_reversed_each_answers_for_their_own_report(shift, two_gangs, order):
    for name in ("amy", "bob"):
        shift.report_switch("SSS Ash", "reversed", by=name).ok
    first, second = two_gangs[::order]
    shift.release(first).refused("switch_not_normal")
    shift.release(first, switches=lined("SSS Ash")).ok
    assert protected(shift) == ["SSS Ash"]
    shift.release(second).refused("switch_not_normal")
    shift.release(second, switches=lined("SSS Ash")).ok
    assert protected(shift) == []


def test_someone_at_the_switch_closes_every_report_of_it(shift, two_gangs):
    amy, bob = two_gangs
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.report_switch("SSS Ash", "normal", by="cal").ok
    shift.report_switch("SSS Ash", "reversed", by="bob").ok
    shift.release(amy).ok
    shift.release(bob, switches=lined("SSS Ash")).ok
    assert protected(shift) == []


def test_a_relief_answers_for_the_switch_of_the_holder_that_it_relieved(shift):
    old = shift.grant(shift.work("amy", "8", "14"))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    new = shift.act(old, "relief", employee="bob").ok
    shift.act(new, "hand-over").ok
    shift.release(shift.grant(new)).refused("switch_not_normal")
    shift.release(new, switches=lined("SSS Ash")).ok
    assert protected(shift) == []


def test_a_paper_release_does_not_take_back_a_later_report(shift):
    warrant = shift.grant(shift.work("amy", "8", "14"))
    before = later()
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.release(warrant, switches=lined("SSS Ash"), on_paper_at=before).ok
    assert protected(shift) == ["SSS Ash"]


@pytest.mark.parametrize(
    ("route", "thrown"),
    [
        (JUNCTION, ["Cove Jct"]),
        (FROM_THE_BRANCH, ["Cove Jct"]),
        (OUT_OF_THE_SIDING, ["NSS Ash"]),
        (INTO_THE_SIDING, ["SSS Ash"]),
        (BOTH_TRACKS, ["SSS Ash", "NSS Ash"]),
        ([limit("3", "58", "proceed")], []),
        ([limit("SSS Ash", "NSS Ash"), limit("SSS Ash", "NSS Ash", track="Ash Siding")], []),
        ([limit("SSS Beech", "NSS Beech", "proceed", "Beech Siding"), limit("NSS Beech", "40", "proceed")], []),
    ],
)
def test_a_release_gives_the_position_of_every_hand_switch_that_its_route_threw(shift, route, thrown):
    warrant = shift.grant(shift.issue(T1, *route))
    assert asked(shift, warrant) == thrown
    for missing in thrown:
        shift.release(warrant, switches=lined(*(set(thrown) - {missing}))).refused("switch_not_reported")
    shift.release(warrant, switches=lined(*thrown)).ok


def test_a_roll_up_is_asked_once_when_it_reaches_the_switch(shift):
    warrant = shift.grant(shift.issue(T1, *JUNCTION))
    assert asked(shift, warrant, part={"track": "Main", "from": "Cove", "to": "50"}) == []
    shift.release_part(warrant, "Cove", "50").ok
    shift.release_part(warrant, "50", "Cove Jct").refused("switch_not_reported")
    shift.release_part(warrant, "50", "Cove Jct", switches=lined("Cove Jct")).ok
    shift.release(warrant).ok


def test_a_train_is_not_asked_about_a_switch_that_it_has_not_reached(shift):
    warrant = shift.grant(shift.issue(T1, *JUNCTION))
    assert (asked(shift, warrant, left_at="48"), asked(shift, warrant, left_at="Q3")) == ([], ["Cove Jct"])
    shift.proceed(T1, "Q3", "Pit", on="Quarry", voids=warrant).refused("switch_not_reported")
    shift.proceed(T1, "Cove", "58", voids=warrant, location="47").ok


@pytest.mark.parametrize("first", ["siding", "main"])
def test_a_train_that_leaves_a_siding_under_a_second_warrant_reports_the_switch(shift, first):
    siding = shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    shift.release_part(siding, "3", "Ash", switches=lined("SSS Ash")).ok
    main = shift.grant(shift.proceed(T1, "Ash", "20"))
    one, other = (siding, main) if first == "siding" else (main, siding)
    shift.release(one).refused("switch_not_reported")
    shift.release(one, switches=lined("NSS Ash")).ok
    shift.release(other).ok


def test_a_switch_that_could_be_left_reversed_is_spoken_of_when_that_permission_ends(shift):
    warrant = shift.grant(shift.proceed(T2, "3", "28", may_leave_reversed=["SSS Ash"]))
    shift.release_part(warrant, "3", "9").ok
    shift.release(warrant).refused("switch_not_reported")
    shift.release_part(warrant, "9", "12").refused("switch_not_reported")
    longer = {"kind": "track_warrant", "holder": T2, "limits": [limit("9", "40", "proceed")], "voids": warrant["id"]}
    checked = shift.post("authorities/check/", longer).ok
    assert (checked["needs"], checked["switches"]) == (["switches"], ["SSS Ash"])
    shift.post("authorities/", longer | {"switches": []}).refused("switch_not_reported")
    shift.post("authorities/", longer | {"may_leave_reversed": ["SSS Ash"]}).ok


def test_a_train_that_has_gone_on_does_not_report_normal_a_switch_that_a_gang_has_open(shift):
    train = shift.grant(shift.proceed(T1, "3", "28"))
    shift.release_part(train, "3", "20").ok
    shift.grant(shift.work("amy", "8", "14"))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.report_switch("SSS Ash", "normal", by=T1).ok
    assert [each["switch"] for each in shift.get("hazards/", live="true")["results"]] == ["SSS Ash"]
    shift.report_switch("SSS Ash", "normal", by="cal").ok
    assert shift.get("hazards/", live="true")["results"] == []


def test_of_two_reports_only_the_mistaken_one_is_withdrawn(shift):
    equipment = {"kind": "equipment_left", "subdivision": "Coast", "track": "Main", "from": "14", "to": "14"}
    for by in ("amy", "cal"):
        shift.report_switch("SSS Ash", "reversed", by=by).ok
        last = shift.post("hazards/", equipment | {"reported_by": by}).ok
    [switch] = [each for each in shift.get("hazards/", live="true")["results"] if each["switch"]]
    shift.post(f"hazards/{switch['id']}/withdraw/", {"reason": "Wrong switch"}).invalid("reported_by")
    shift.post(f"hazards/{switch['id']}/withdraw/", {"reason": "Wrong switch", "reported_by": "cal"}).ok
    shift.post(f"hazards/{last['id']}/withdraw/", {"reason": "Wrong track"}).ok
    assert [each["reported_by"] for each in shift.get("hazards/", live="true")["results"]] == ["amy", "amy"]


def test_a_switch_that_the_next_warrant_runs_through_is_reported_with_that_one(shift):
    first = shift.grant(shift.proceed(T1, "10.3", "NSS Ash", "Ash Siding"))
    second = shift.grant(
        shift.issue(T1, limit("10.6", "NSS Ash", "proceed", "Ash Siding"), limit("NSS Ash", "11.9", "proceed"))
    )
    shift.release(first).ok
    shift.release(second).refused("switch_not_reported")
