import csv
import io

from django.test import Client

from railroad.models import Employee
from signaling import views


def opened(path, user="cal", **query):
    client = Client()
    client.force_login(Employee.objects.get(username=user))
    return client.get(f"/signals/{path}", query)


def test_the_list_and_the_printed_record_keep_what_was_said_as_text(signals):
    still_open, closed = signals.report("false_proceed").ok, signals.report(reported_by="<b>Ida</b>").ok
    signals.repair(closed).ok
    listed = opened("").text
    assert listed.index(f"Report {still_open['id']}<") < listed.index(f"Report {closed['id']}<")
    printed = opened(f"reports/{closed['id']}/record/", "sam").text
    for words in ("&lt;b&gt;Ida", "Cal Cole. New lamp", "Do not exceed 20 MPH", "Not done before the repair"):
        assert words in printed
    assert "<b>Ida" not in listed + printed
    assert opened(f"reports/{closed['id']}/record/").status_code == 403
    assert opened("reports/0/").status_code == 404


def test_test_records_are_filtered_and_leave_as_a_safe_spreadsheet(signals, monkeypatch):
    signals.insulation(20_000, "IND 60N").ok
    failed = signals.insulation(9_999, note="=1+1").ok
    [row] = csv.DictReader(io.StringIO(opened("tests.csv", outcome="failed").text))
    assert (row["section"], row["note"], row["report"]) == ("49 CFR 236.527", "'=1+1", str(failed["report"]))
    assert "9,999" not in opened("tests/", search="60n").text
    assert "9,999" in opened("tests/", year=row["recorded_at"][:4]).text
    assert "No test matches" in opened("tests/", year=1999).text
    assert opened("tests/", year="soon").status_code == 400
    monkeypatch.setattr(views, "MOST_IN_A_FILE", 1)
    assert "at most 1 tests" in opened("tests.csv").text


def test_the_review_page_leads_with_what_needs_a_person(signals):
    passed = "It has a shunt fouling circuit at 45 mph."
    first = opened("review/").text
    assert ("The speed through the turnout is not on file." in first, passed in first) == (True, False)
    assert passed in opened("review/", outcome="passed").text
