import csv

import pytest

from imports.services import export_territory, import_territory
from railroad.models import Employee
from tests.field.conftest import browser_of

HEADER = "username,name,initials,role,craft"


def change(shift, username, **body):
    return shift.post(f"people/{username}/change/", body, "sam").ok


def test_only_someone_qualified_makes_a_test_or_a_repair(shift, signals):
    report = signals.report().ok
    change(shift, "bob", craft="signal")
    for tester in ({"user": "bob"}, {"user": "dora"}, {"user": "sam"}, {"user": "dora", "tested_by": "bob"}):
        signals.insulation(20_000, **tester).refused("not_qualified")
    signals.repair(report, repaired_by="bob").refused("not_qualified")
    assert (shift.get("signal-tests/")["results"], shift.events()[-1]) == ([], "signal_trouble.refused")
    assert signals.lines(report)
    assert shift.get("signal-reports/", "bob")["results"] == []
    assert "Record a test" not in browser_of("bob").get("/signals/tests/").text
    change(shift, "bob", craft="track", signal_qualified=True)
    signals.insulation(20_000, user="bob").ok
    signals.repair(report, repaired_by="bob").ok


def test_a_failing_reading_from_anyone_else_is_no_test_but_is_protected(shift, signals):
    refused = signals.insulation(1, user="amy").refused("not_qualified")
    assert "has been reported and protected" in refused["detail"]
    [report] = shift.get("signal-reports/", "amy")["results"]
    assert (report["reported_by"], report["held_signals"], report["failed_tests"]) == ("Amy Adams", ["70N"], [])
    assert signals.lines(report)


def test_it_ends_after_its_last_day_or_with_a_suspension(shift, clock, signals):
    def offered():
        return [each["username"] for each in shift.get("signal-equipment/")["maintainers"]]

    change(shift, "cal", signal_qualified_until="2031-01-14")
    assert (signals.insulation(20_000).status, offered()) == (201, ["cal"])
    change(shift, "cal", signal_qualified_until="2031-01-13")
    assert (signals.insulation(20_000).status, offered()) == (409, [])
    assert "Expired" in browser_of("sam").get("/settings/qualifications/").text
    cal = Employee.objects.get(username=change(shift, "cal", signal_qualified_until="")["username"])
    shift.post(f"accounts/{cal.id}/suspend/", {"reason": "Dismissed"}, "sam").ok
    assert "suspended" in signals.insulation(20_000, user="dora", tested_by="cal").refused("not_qualified")["detail"]


@pytest.mark.parametrize(
    ("text", "qualified"),
    [
        (f"{HEADER}\nivy,Ivy,II,employee,Signal maintainer", {"cal", "ivy"}),
        (f"{HEADER}\nbob,Bob,BB,employee,signal\ncal,Cal,CC,employee,track", {"bob"}),
        ("username,name,initials,role\ncal,Cal,CC,employee", {"cal"}),
        (f"{HEADER},signal_qualified\nivy,Ivy,II,employee,signal,\ncal,Cal,CC,employee,track,", {"cal"}),
        (f"{HEADER},signal_qualified\nivy,Ivy,II,employee,track,yes\ncal,Cal,CC,employee,signal,no", {"ivy"}),
    ],
)
def test_a_roster_goes_by_its_column_and_only_without_one_by_the_craft(shift, tmp_path, text, qualified):
    (tmp_path / "people.csv").write_text(text)
    import_territory(path=tmp_path)
    assert {each.username for each in Employee.objects.filter(signal_qualified=True)} == qualified


def test_an_old_roster_undoes_no_supervisors_word_and_the_export_carries_it(shift, tmp_path):
    change(shift, "cal", signal_qualified=False)
    change(shift, "bob", signal_qualified=True, signal_qualified_until="2040-05-01")
    (tmp_path / "people.csv").write_text(f"{HEADER}\ncal,Cal Cole,CC,employee,signal\nbob,Bob Burke,BB,employee,track")
    assert not import_territory(path=tmp_path).changed
    export_territory(folder=tmp_path)
    rows = csv.DictReader((tmp_path / "people.csv").read_text("utf-8-sig").splitlines())
    stated = {each["username"]: (each["signal_qualified"], each["signal_qualified_until"]) for each in rows}
    assert (stated["bob"], stated["cal"]) == (("yes", "2040-05-01"), ("no", ""))
