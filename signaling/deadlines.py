"""Supervisors hear of a duty that is late, and of a federal report that soon will be."""

from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook import times
from signaling.models import Duty


@handles("signal_duty.warning")
def warn(write: Write, duty_id: int) -> None:
    duty = Duty.objects.get(id=duty_id)
    if duty.is_open and write.now < duty.due_at:
        notices.tell_supervisors(write, text=_reminder(write, duty, "is"), subject=duty.subject)


@handles("signal_duty.overdue")
def overdue(write: Write, duty_id: int) -> None:
    duty = Duty.objects.get(id=duty_id)
    if duty.is_open:
        text = _reminder(write, duty, "was")
        write.record("signal_trouble.duty_overdue", text, subject=duty.trouble.subject, duty=duty.kind)
        notices.withdraw(write, subject=duty.subject, kinds=[notices.ESCALATION])
        notices.tell_supervisors(write, text=text, subject=duty.subject)


def _reminder(write: Write, duty: Duty, tense: str) -> str:
    return f"{duty.trouble.title}: {duty.text} This {tense} due by {times.written(duty.due_at, write.zone)}."
