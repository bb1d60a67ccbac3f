"""Supervisors hear of a call that is not made, and of a federal report that is nearly due or late."""

from crossings.models import Duty
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook import times


@handles("crossing_duty.left")
def chase(write: Write, duty_id: int) -> None:
    """A crew can report trouble while nobody has the desk."""
    if (duty := _still_open(duty_id)) and not duty.malfunction.closed_at:
        report, since = duty.malfunction, times.written(duty.opened_at, write.zone)
        text = f"{report.title}: {report.kind_label.lower()}. {duty.label}. This has waited since {since}."
        notices.tell_supervisors(write, text=text, subject=duty.subject)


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
