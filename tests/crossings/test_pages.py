import csv
import io
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from crossings import views
from railroad.models import Employee
from tests.crossings.calls import MILL_ROAD
from tests.railway import T1, T2


def fetch(path, user="sam", **query):
    client = Client()
    client.force_login(Employee.objects.get(username=user))
    return client.get(f"/crossings/{path}", query)


def spreadsheet(**query):
    return list(csv.DictReader(io.StringIO(fetch("reports.csv", **query).content.decode("utf-8-sig"))))


def test_the_record_and_the_spreadsheet_hold_all_that_234_109_asks_for(shift, calls):
    shift.grant(shift.proceed(T1, "MP 12", "MP 25"))
    report = calls.report(caller_name="Ida <b>Lund</b>").ok
    shift.acknowledge_notices(T1)
    shift.grant(shift.proceed(T2, "MP 28", "MP 25"))
    calls.close(report, "police").ok
    calls.repair(report, action="=New relay").ok

    [row] = spreadsheet()
    assert (row["highway"], row["dot_number"], row["repaired_by"]) == ("Mill Road", MILL_ROAD, "Cal Cole")
    assert datetime.fromisoformat(row["received_at"]) == datetime.fromisoformat(report["received_at"])
    assert (row["repair"], row["reported_by"]) == ("'=New relay", "a member of the public, Ida <b>Lund</b>")
    paper = fetch(f"reports/{report['id']}/record/").text
    assert "Ida &lt;b&gt;Lund" in paper
    for action in (
        "Head end restriction of 0 MPH",
        f"{T1} was told of the bulletin and acknowledged by radio",
        f"{T2} confirmed having the bulletin",
        "Tell the police. Done: Sergeant Ito",
        "Cal Cole put it right and tested it",
    ):
        assert action in paper
        assert action in row["actions"]


def test_only_an_activation_failure_has_a_worksheet(calls):
    failure, view = calls.report().ok, calls.report("blocked_view").ok
    calls.act(failure, "impact", circumstances="Struck a van", injured=0).ok
    sheet = fetch(f"reports/{failure['id']}/worksheet/").text
    for fact in (MILL_ROAD, "Struck a van", "Not known, 0", "National Response Center", "File form 6180-83"):
        assert fact in sheet
    assert fetch(f"reports/{view['id']}/worksheet/").status_code == 404


def test_records_are_chosen_by_the_local_day_and_by_number(calls):
    with time_machine.travel(datetime(2030, 3, 2, 8, 30, tzinfo=UTC)):  # 2330 on 1 March in Anchorage.
        calls.report().ok
    assert len(spreadsheet(first_day="2030-03-01", last_day="2030-03-01", search="999-001")) == 1
    assert spreadsheet(first_day="2030-03-02") == spreadsheet(search="Shore") == []


def test_a_bad_date_or_too_many_records_is_explained(calls, monkeypatch):
    calls.report().ok
    monkeypatch.setattr(views, "MOST_IN_A_FILE", 0)
    for query, words in [({"first_day": "soon"}, "Received from: Enter a valid date"), ({}, "Choose fewer days")]:
        answer = fetch("reports.csv", **query)
        assert (answer.status_code, words in answer.text) == (400, True)


def test_a_crossing_stands_out_at_its_third_failure_in_ninety_days(calls):
    calls.repair(calls.report("blocked_view").ok).ok
    assert [calls.repair(calls.report().ok).ok["keeps_failing"] for _ in range(3)] == [False, False, True]
    for days, marked in [(89, True), (91, False)]:
        with time_machine.travel(timezone.now() + timedelta(days=days)):
            assert [("Keeps failing" in fetch(path).text) for path in ("reports/", "inventory/")] == [marked, marked]


def test_the_pages_are_for_the_office_alone(calls):
    one = f"reports/{calls.report().ok['id']}/"
    for path in ("", "inventory/", "reports/", "reports.csv", one, f"{one}record/", f"{one}worksheet/"):
        assert [fetch(path, user).status_code for user in ("dora", "amy")] == [200, 403]


@pytest.mark.parametrize("path", ["reports/", "reports.csv"])
def test_a_list_takes_the_same_queries_however_long(shift, calls, path):
    shift.proceed(T1, "MP 12", "MP 28").ok
    counts = []
    for mileposts in (["13"], ["14", "15", "16"]):
        for mp in mileposts:
            calls.report(subdivision="Coast", mp=mp).ok
        with CaptureQueriesContext(connection) as queries:
            assert fetch(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
