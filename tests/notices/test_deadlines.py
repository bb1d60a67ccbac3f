from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from audit.models import Entry
from notices import selectors, sweep
from notices.models import Deadline, Notice
from tests.railway import T1
from tests.shift import later


@pytest.fixture
def after():
    """Move the clock on, and run the sweep twice: nothing may fire a second time."""
    with time_machine.travel(timezone.now().replace(microsecond=0), tick=False) as clock:

        def wait(**delta):
            clock.shift(timedelta(**delta))
            sweep.sweep()
            sweep.sweep()

        yield wait


def kinds(shift, holder):
    return [notice["kind"] for notice in shift.notices(holder)]


def test_a_time_limit_warns_then_is_overdue_then_escalates_and_frees_nothing(shift, after):
    foul = shift.grant(shift.foul("amy", "12", "14", until=later(hours=1)))
    for wait, amy, sam in [
        ({"minutes": 44, "seconds": 59}, [], []),
        ({"seconds": 1}, ["time_limit"], []),
        ({"minutes": 14, "seconds": 59}, ["time_limit"], []),
        ({"seconds": 1}, ["overdue"], []),
        ({"minutes": 10}, ["overdue"], ["escalation"]),
    ]:
        after(**wait)
        assert (kinds(shift, "amy"), kinds(shift, "sam")) == (amy, sam)
    assert shift.now(foul).holds == [("Main", "12.0", "14.0")]
    shift.release(foul).ok
    assert kinds(shift, "amy") == []


def test_the_railroad_sets_both_intervals(shift, after):
    shift.post("railroad/", {"warning_minutes": 0}, "sam").invalid("warning_minutes")
    shift.post("railroad/", {"warning_minutes": 30, "escalation_minutes": 2}, "sam").ok
    shift.grant(shift.foul("amy", "12", "14", until=later(hours=1)))
    after(minutes=30)
    assert kinds(shift, "amy") == ["time_limit"]
    after(minutes=30)
    after(minutes=2)
    assert kinds(shift, "sam") == ["escalation"]


def test_more_time_ends_the_old_deadlines(shift, after):
    old = shift.grant(shift.foul("amy", "12", "14", until=later(hours=1)))
    shift.grant(shift.foul("amy", "12", "14", until=later(hours=3), voids=old))
    after(hours=2)
    assert not Notice.objects.exists()


def test_a_notice_escalates_unless_it_is_acknowledged_and_outlives_the_authority(shift, after):
    train = shift.grant(shift.proceed(T1, "12", "20"))
    shift.grant(shift.work("amy", "20", "28"))
    shift.bulletin("A", "19", "21", mph=10).ok
    [notice] = shift.notices("amy")
    assert shift.post(f"notices/{notice['id']}/acknowledge/", user="amy")["acknowledged_via"] == "device"
    shift.release(train).ok
    after(minutes=10)
    assert [each["text"][:27] for each in shift.notices("sam")] == ["CPR 1 has not acknowledged "]
    assert shift.acknowledge_notices(T1)[0]["acknowledged_via"] == "radio"


def test_an_authority_left_half_issued_is_raised_and_escalated(shift, after):
    warrant = shift.proceed(T1, "12", "20").ok
    after(minutes=10)
    after(minutes=10)
    assert (kinds(shift, T1), kinds(shift, "sam")) == (["half_issued"], ["escalation"])
    shift.grant(warrant)
    assert kinds(shift, T1) == []


def test_after_an_outage_every_missed_deadline_fires_once(shift, after):
    shift.grant(shift.foul("amy", "12", "14"))
    shift.form_b("bob", "22", "24").ok
    after(days=2)
    raised = Notice.objects.order_by("holder__name", "id").values_list("holder__name", "kind")
    assert list(raised) == [(name, kind) for name in ("amy", "bob") for kind in ("time_limit", "overdue")]
    assert selectors.heartbeat() == timezone.now()


def test_one_failing_deadline_stops_the_heartbeat_but_not_the_others(shift, after):
    Deadline.objects.create(kind="unknown", subject_id=1, due_at=timezone.now())
    shift.grant(shift.foul("amy", "12", "14"))
    after(hours=1)
    assert (kinds(shift, "amy"), selectors.heartbeat()) == (["overdue"], None)


def test_limits_that_pass_together_are_each_filed_under_their_own_subdivision_despite_a_bad_one(shift, after):
    until = later(hours=1)
    coast = shift.grant(shift.foul("amy", "12", "14", until=until))
    no_limit = shift.grant(shift.work("cal", "22", "24"))
    Deadline.objects.create(kind="authority.overdue", subject_id=no_limit["id"], due_at=until)
    other = shift.grant(shift.work("bob", "Q3", "Q4", on="Quarry", until=until))
    after(hours=1)
    raised = Notice.objects.filter(kind="overdue").values_list("authority_id", "subdivision__name")
    assert set(raised) == {(coast["id"], "Coast"), (other["id"], "Quarry")}
    entries = Entry.objects.filter(event="authority.overdue").values_list("holder", "subdivisions")
    assert sorted(entries) == [("amy", ["Coast"]), ("bob", ["Quarry"])]
    assert Deadline.objects.get(fired_at=None, due_at__lte=timezone.now()).subject_id == no_limit["id"]
