from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from notices.sweep import sweep
from tests.shift import later

AT_ONCE = ["police", "other_railroads", "maintainer"]


def after(**delta):
    return time_machine.travel(timezone.now() + timedelta(**delta))


def attention(shift):
    return {item["title"]: item for item in shift.get("desk/board/", desk="South").ok["attention"]}


def escalations(shift):
    sweep()
    return [notice["text"] for notice in shift.get("notices/", "sam", holder="sam", acknowledged="false").ok["results"]]


def test_a_duty_is_closed_once_with_its_time_and_names(calls):
    report = calls.report("false_activation").ok
    assert calls.open_tasks(report) == AT_ONCE
    assert calls.close(report, "police", user="amy").status == calls.close(report, "police", user="dean").status == 403

    police = calls.close(report, "police").ok["duties"][0]
    assert (police["told"], police["closed_by"], bool(police["closed_at"])) == ("Sergeant Ito", "dora", True)
    calls.close(report, "police").refused("wrong_state")
    other = calls.report("obstruction").ok
    assert calls.act(other, f"duties/{report['duties'][1]['id']}/close", told="Ito").status == 404


def test_supervisors_hear_when_the_police_have_not_been_told(shift, calls):
    report = calls.report(user="gus").ok
    calls.close(report, "maintainer").ok
    with after(minutes=9):
        assert escalations(shift) == []
    with after(minutes=11):
        [waiting] = escalations(shift)
        assert "activation failure. Tell the police. This has waited since" in waiting
        calls.close(report, "police").ok
        assert escalations(shift) == []


def test_an_upgrade_has_the_police_told_again_and_starts_the_federal_report(calls):
    report = calls.report("false_activation").ok
    calls.close(report, "police").ok
    calls.report("false_activation").ok
    assert calls.open_tasks(report) == ["other_railroads", "maintainer"]
    calls.report("activation_failure").ok
    assert calls.open_tasks(report) == ["other_railroads", "maintainer", "police", "fra_report"]


def test_the_fifteen_day_report_outlives_the_repair_and_is_chased_until_filed(shift, calls):
    report = calls.repair(calls.report().ok).ok
    with after(days=11, hours=23):
        assert (escalations(shift), attention(shift)["Federal report"]["urgency"]) == ([], 3)
    with after(days=14, hours=23):
        assert "Federal report due soon" in attention(shift)
        [warning] = escalations(shift)
        assert "File form 6180-83 with FRA by" in warning
    with after(days=15, minutes=1):
        assert attention(shift)["Federal report overdue"]["urgency"] == 1
        [late] = escalations(shift)
        assert "This was due by" in late
        assert calls.now(report)["duties"][-1]["overdue"]
        calls.close(report, "fra_report", user="sam").ok
        assert escalations(shift) == []
    assert shift.events().count("malfunction.duty_overdue") == 1


def test_a_report_filed_in_time_raises_nothing(shift, calls):
    calls.close(calls.repair(calls.report().ok).ok, "fra_report").ok
    with after(days=16):
        assert escalations(shift) == []


def test_the_twenty_four_hours_run_from_the_impact_not_from_its_record(shift, calls):
    report = calls.repair(calls.report("false_activation").ok).ok
    calls.act(report, "impact", circumstances="Struck a van", occurred_at=later(hours=1)).invalid("occurred_at")
    calls.act(report, "impact", circumstances="Struck a van", occurred_at=later(hours=-23)).ok
    with after(minutes=59):
        assert "This was due" not in escalations(shift)[0]
    with after(minutes=61):
        [late] = escalations(shift)
        assert "National Response Center on 800-424-0201. This was due" in late


@pytest.mark.parametrize(
    ("kind", "user", "title", "urgency"),
    [
        ("false_activation", "dora", "False activation", 2),
        ("false_activation", "amy", "False activation", 1),
        ("obstruction", "dora", "Vehicle or obstruction on the track", 1),
    ],
)
def test_the_desk_is_alarmed_by_a_crews_report_or_an_obstruction_until_the_police_are_told(
    shift, calls, kind, user, title, urgency
):
    report = calls.report(kind, user).ok
    assert attention(shift)[title]["urgency"] == urgency
    assert "Tell the police on 907-555-0101." in attention(shift)[title]["text"]
    calls.close(report, "police").ok
    assert attention(shift)[title]["urgency"] == 3


def test_a_report_stays_on_its_own_desk_until_repaired_with_every_duty_done(shift, calls):
    report = calls.report("false_activation").ok
    [mark] = shift.get("desk/board/", desk="South")["marks"]
    assert "Mill Road · Stop" in mark["label"]
    assert shift.get("desk/board/", desk="North")["records"]["malfunctions"] == []

    calls.repair(report).ok
    for task in ("police", "other_railroads"):
        assert len(shift.get("desk/board/", desk="South")["records"]["malfunctions"]) == 1
        calls.close(report, task).ok
    board = shift.get("desk/board/", desk="South")
    assert board["records"]["malfunctions"] == board["marks"] == board["attention"] == []
