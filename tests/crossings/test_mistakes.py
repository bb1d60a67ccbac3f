import pytest

from railroad import territory as stored
from railroad.models import Crossing, Employee, Subdivision
from rulebook import crossing_places
from rulebook.crossing_places import Whereabouts
from tests.crossings.calls import MILL_ROAD, SHORE_ROAD
from tests.railway import T1

WRONG = "Entered on the wrong crossing"


def withdraw(calls, report, user="dora"):
    return calls.act(report, "withdraw", user, reason=WRONG)


def settle(calls, report, doubt, **more):
    return calls.act(report, f"doubts/{doubt['id']}/settle", reason="Rang the caller back.", **more)


def muddled(calls, **more):
    """Shore Road is at MP 75, and MP 25 is Mill Road."""
    mill = calls.report(**{"subdivision": "Coast", "mp": "25", "highway": "Shore Road"} | more).ok
    doubt = mill["doubts"][-1]
    return mill, calls.now({"id": doubt["places"][1]["report"]}), doubt


def queue(shift):
    return [item["title"] for item in shift.get("desk/board/", desk="South").ok["attention"]]


def test_a_withdrawn_report_ends_its_bulletin_duties_and_deadlines_and_is_no_repair(calls, shift, clock, client):
    report = calls.report(user="amy", reporter="employee").ok
    calls.act(report, "withdraw").invalid("reason")
    gone = withdraw(calls, report).ok
    assert (gone["state"], gone["repaired_at"], gone["recent_failures"]) == ("withdrawn", None, 0)
    assert {(duty["lapsed"], duty["told"]) for duty in gone["duties"]} == {
        (True, "Not done: the report was withdrawn.")
    }
    assert (calls.lines(report)[0]["state"], len(shift.notices("amy", kind="bulletin_void"))) == ("voided", 1)
    assert shift.get("desk/board/", desk="South")["records"]["malfunctions"] == []
    assert [len(shift.get("malfunctions/", open=each)["results"]) for each in ("true", "false")] == [0, 1]
    clock.wait(days=16)
    assert shift.notices("sam") == []
    [exception] = shift.get("audit/exceptions/", "sam", kind="withdrawn_report").ok["results"]
    assert WRONG in exception["summary"]
    client.force_login(Employee.objects.get(username="sam"))
    for page in ("record", "worksheet"):
        text = client.get(f"/crossings/reports/{report['id']}/{page}/").text
        assert (WRONG in text, "Repaired and tested" in text) == (True, False)
    for refused in (calls.repair(report), withdraw(calls, report), calls.protect(report, "some")):
        refused.refused("wrong_state")
    assert calls.report().ok["id"] != report["id"]


def test_those_who_were_told_are_told_again_and_an_impact_keeps_its_federal_duties(calls):
    report = calls.close(calls.report().ok, "police").ok
    calls.act(report, "impact", circumstances="A truck was struck").ok
    withdraw(calls, report).ok
    assert calls.open_tasks(report) == ["fra_report", "response_center", "retract"]


def test_a_trainee_withdraws_or_settles_only_with_a_countersignature(calls):
    mill, _, doubt = muddled(calls)
    Employee.objects.filter(username="dora").update(is_trainee=True)
    withdraw(calls, mill).refused("countersignature_needed")
    asked = settle(calls, mill, doubt).refused("countersignature_needed")
    calls.shift.post(f"approvals/{asked['conflicts'][0]['approval']}/give/", user="dean").ok
    settle(calls, mill, doubt).ok


@pytest.mark.parametrize(
    ("given", "highway", "places", "in_doubt"),
    [
        ({"mp": "25"}, "mill rd.", [("Mill Road", 25)], False),
        ({"mp": "25"}, "Mill Lane", [("Mill Road", 25)], True),
        ({"mp": "25"}, "shore", [("Mill Road", 25), ("Shore Road", 75)], True),
        ({"mp": "25.02"}, "Farm Lane", [(None, 25.02), ("Mill Road", 25)], True),
        ({"mp": "30"}, "Farm Lane", [(None, 30)], False),
        ({"mp": "30"}, "Road", [(None, 30)], False),
        ({"mp": "30"}, "Mill Road", [(None, 30), ("Mill Road", 25)], True),
        ({"dot_number": MILL_ROAD, "mp": "25.04"}, "Mill", [("Mill Road", 25)], False),
        ({"dot_number": MILL_ROAD, "mp": "26"}, "", [("Mill Road", 25), (None, 26)], True),
        ({"dot_number": MILL_ROAD, "mp": "75"}, "Shore Road", [("Mill Road", 25), ("Shore Road", 75)], True),
        ({"dot_number": MILL_ROAD, "mp": "250"}, "", [("Mill Road", 25)], True),
        ({"dot_number": MILL_ROAD, "subdivision": "Quarry"}, "", [("Mill Road", 25)], True),
        ({"dot_number": SHORE_ROAD}, "Mill Road", [("Shore Road", 75), ("Mill Road", 25)], True),
    ],
)
def test_a_call_means_every_place_that_any_part_of_it_names(territory, given, highway, places, in_doubt):
    reading = crossing_places.read(territory, Whereabouts(**{"subdivision": "Coast"} | given), highway)
    assert [(each.crossing and each.crossing.name, each.position / 1000) for each in reading.places] == places
    assert bool(reading.disagreement) == in_doubt


def test_both_places_are_protected_until_the_desk_settles_it(calls, shift):
    shift.list_train(T1, "Edge", "Glen").ok
    mill, shore, doubt = muddled(calls)
    assert muddled(calls)[2] == doubt
    assert [calls.lines(each)[0]["from"] for each in (mill, shore)] == ["25.0", "75.0"]
    assert shift.notices(T1, bulletin=shore["bulletin"])
    assert queue(shift).count("Which crossing?") == 1
    assert settle(calls, shore, doubt).ok["doubts"][0]["outcome"].startswith("The trouble is at Shore Road")
    assert [calls.now(each)["state"] for each in (mill, shore)] == ["withdrawn", "open"]
    assert "Which crossing?" not in queue(shift)
    settle(calls, shore, doubt).refused("wrong_state")


def test_settling_leaves_a_report_that_another_call_speaks_for(calls):
    calls.report().ok
    mill, shore, doubt = muddled(calls)
    settle(calls, shore, doubt).ok
    assert calls.now(mill)["state"] == "open"


def test_both_may_be_true_and_a_repair_at_one_leaves_the_other_protected(calls, shift):
    mill, shore, doubt = muddled(calls)
    calls.repair(mill).ok
    assert "Which crossing?" in queue(shift)
    settle(calls, shore, doubt, everywhere=True).ok
    assert [calls.now(each)["state"] for each in (mill, shore)] == ["repaired", "open"]


def test_an_unlisted_street_is_read_to_crews_until_it_is_settled(calls):
    report = calls.report(subdivision="Coast", mp="25", highway="Quarry Lane").ok
    assert "at Mill Road (a caller said Quarry Lane)." in report["wording"]
    settled = settle(calls, report, report["doubts"][0]).ok
    assert ("Quarry" in settled["wording"], settled["calls"][0]["highway"]) == (False, "Quarry Lane")


def test_each_desk_lifts_only_its_own_protection(calls, shift):
    Crossing.objects.create(subdivision=Subdivision.objects.get(name="Upland"), name="High Street", position=5000)
    stored.mark_changed()
    mill, high, doubt = muddled(calls, highway="High St")
    shift.post("desks/North/take/", user="dean").ok
    assert [settle(calls, mill, doubt).status, withdraw(calls, high).status] == [403, 403]
    withdraw(calls, high, "dean").ok
    assert calls.now(mill)["doubts"][0]["settled_at"]
