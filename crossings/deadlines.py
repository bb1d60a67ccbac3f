"""Supervisors hear of a federal report that is nearly due, and again when it is late (49 CFR 234.7, 234.9)."""

from crossings.models import Duty
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook import times


@handles("crossing_duty.warning")
def warn(write: Write, duty_id: int) -> None:
    if (duty := _still_open(duty_id)) and duty.due_at and write.now < duty.due_at:
        text = f"{duty.malfunction.title}: {duty.label} by {times.written(duty.due_at, write.zone)}."
        notices.tell_supervisors(write, text=text, subject=duty.subject)


@handles("crossing_duty.overdue")
def overdue(write: Write, duty_id: int) -> None:
    if (duty := _still_open(duty_id)) and duty.due_at:
        text = f"{duty.malfunction.title}: {duty.label}. This was due by {times.written(duty.due_at, write.zone)}."
        write.record("malfunction.duty_overdue", text, subject=duty.malfunction.subject, task=duty.task)
        notices.withdraw(write, subject=duty.subject, kinds=[notices.ESCALATION])
        notices.tell_supervisors(write, text=text, subject=duty.subject)


def _still_open(duty_id: int) -> Duty | None:
    return Duty.objects.filter(id=duty_id, closed_at=None).select_related("malfunction").first()
