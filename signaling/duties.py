"""A report's checklist. The repair ends every duty but the federal report, and a withdrawal ends that too."""

from collections.abc import Iterable
from datetime import timedelta

from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write
from rulebook.errors import Refusal
from rulebook.signals import trouble
from rulebook.signals.trouble import DutyKind, TroubleKind
from signaling.frame import on_report
from signaling.models import Duty, Trouble


def open_duties(write: Write, report: Trouble, called_for: Iterable[trouble.Duty]) -> None:
    """What is to be done at once is late when a notice would be escalated."""
    at_once = timedelta(minutes=write.settings.escalation_minutes)
    for each in called_for:
        due_at = write.now + (each.within or at_once)
        duty = Duty.objects.create(trouble=report, kind=each.kind, text=each.text, rule=each.rule, due_at=due_at)
        if each.within:
            notices.set_deadline(write, "signal_duty.warning", duty.id, due_at - trouble.FRA_WARNING_AHEAD)
        notices.set_deadline(write, "signal_duty.overdue", duty.id, due_at)


def close_duty(*, report_id: int, duty_id: int, note: str, actor: Employee) -> Trouble:
    with on_report(report_id, actor, "Closing a duty") as (write, report):
        duty = report.duties.get(id=duty_id)
        # Only the desk can know that signals are held and a block is kept clear.
        if actor.role != Employee.Role.SUPERVISOR or DutyKind(duty.kind).protects:
            write.require_desk()
        if not duty.is_open:
            raise Refusal("wrong_state", TroubleKind(report.kind).rule, f"This is no longer open: {duty.text}")
        duty.done_at, duty.done_by, duty.note = write.now, actor, note
        duty.save()
        late = write.now > duty.due_at
        summary = f"{report.title}: {duty.text} Done{', late' if late else ''}: {note}"
        write.record("signal_trouble.duty_closed", summary, duty=duty.kind, late=late)
        notices.withdraw(write, subject=duty.subject, kinds=[notices.ESCALATION])
        return report


def lapse(write: Write, report: Trouble) -> None:
    """They are kept as never done, not as done."""
    for duty in report.open_duties:
        if report.withdrawn_at or not DutyKind(duty.kind).outlives_repair:
            duty.lapsed_at = write.now
            duty.save()
            ending = "withdrawal" if report.withdrawn_at else "repair"
            summary = f"{report.title}: {duty.text} Not done before the {ending}."
            write.record("signal_trouble.duty_lapsed", summary, duty=duty.kind)
            notices.withdraw(write, subject=duty.subject, kinds=[notices.ESCALATION])
