"""A report's checklist. A duty outlives the repair: it stays open until someone closes it by name."""

from datetime import datetime, timedelta

from crossings.frame import on_report
from crossings.models import Duty, Impact, Malfunction
from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write
from rulebook import crossing_duties, times
from rulebook.crossing_duties import Task
from rulebook.errors import BadInput, Refusal
from rulebook.malfunctions import Kind


def open_for_kind(write: Write, report: Malfunction) -> None:
    """After an upgrade, those who were told of the lesser trouble are to be told again."""
    waiting = set(report.duties.filter(closed_at=None).values_list("task", flat=True))
    for task in crossing_duties.tasks(Kind(report.kind)):
        if task not in waiting:
            _open(write, report, task, since=write.now)


def _open(write: Write, report: Malfunction, task: Task, *, since: datetime) -> None:
    allowed = crossing_duties.TIME_ALLOWED.get(task)
    due_at = since + allowed if allowed else None
    duty = Duty.objects.create(malfunction=report, task=task, opened_at=write.now, due_at=due_at)
    if due_at:
        notices.set_deadline(write, "crossing_duty.warning", duty.id, due_at - crossing_duties.WARNING_AHEAD[task])
        notices.set_deadline(write, "crossing_duty.overdue", duty.id, due_at)
    elif task in crossing_duties.CHASED:
        wait = timedelta(minutes=write.settings.escalation_minutes)
        notices.set_deadline(write, "crossing_duty.left", duty.id, write.now + wait)


def close_duty(*, malfunction_id: int, duty_id: int, told: str, actor: Employee) -> Malfunction:
    with on_report(malfunction_id, actor, "Closing a duty") as (write, report):
        _require_office(write, actor)
        duty = report.duties.get(id=duty_id)
        if duty.closed_at:
            raise Refusal("wrong_state", "6.32.2", f'"{duty.label}" is already closed.')
        _close(write, report, duty, told)
        return report


def close_for_repair(write: Write, report: Malfunction, repairer: Employee) -> None:
    for duty in report.duties.filter(closed_at=None, task=Task.MAINTAINER):
        _close(write, report, duty, f"{repairer.name}, who made the repair")


def close_for_withdrawal(write: Write, report: Malfunction) -> None:
    """What was not done is kept as not done. Whoever was told of the trouble must hear that there was none."""
    were_told, had_impact = report.duties.exclude(closed_at=None).exists(), report.impacts.exists()
    for duty in report.duties.filter(closed_at=None).order_by("id"):
        if not crossing_duties.outlives_withdrawal(Task(duty.task), had_impact=had_impact):
            duty.closed_at, duty.closed_by, duty.lapsed = write.now, write.actor, True
            duty.told = "Not done: the report was withdrawn."
            duty.save()
            write.record("malfunction.duty_lapsed", f"{report.title}: {duty.label}. {duty.told}", task=duty.task)
            notices.withdraw(write, subject=duty.subject, kinds=[notices.ESCALATION])
    if were_told:
        _open(write, report, Task.RETRACT, since=write.now)


def _close(write: Write, report: Malfunction, duty: Duty, told: str) -> None:
    duty.closed_at, duty.closed_by, duty.told = write.now, write.actor, told
    duty.save()
    late = duty.due_at is not None and write.now > duty.due_at
    summary = f"{report.title}: {duty.label}. Done{', late' if late else ''}: {told}"
    write.record("malfunction.duty_closed", summary, task=duty.task, late=late)
    notices.withdraw(write, subject=duty.subject, kinds=[notices.ESCALATION])


def record_impact(
    *,
    malfunction_id: int,
    circumstances: str,
    actor: Employee,
    occurred_at: datetime | None = None,
    killed: int | None = None,
    injured: int | None = None,
    highway_mph: int | None = None,
) -> Malfunction:
    """The 24 hours run from the impact, not from this record of it (49 CFR 234.7)."""
    with on_report(malfunction_id, actor, "An impact") as (write, report):
        _require_office(write, actor)
        occurred_at = occurred_at or write.now
        if occurred_at > write.now:
            raise BadInput("occurred_at", "That time is still to come.")
        Impact.objects.create(
            malfunction=report,
            occurred_at=occurred_at,
            circumstances=circumstances,
            killed=killed,
            injured=injured,
            highway_mph=highway_mph,
        )
        summary = f"{report.title}: an impact at {times.written(occurred_at, write.zone)}. {circumstances}"
        write.record("malfunction.impact", summary, killed=killed, injured=injured)
        _open(write, report, Task.RESPONSE_CENTER, since=occurred_at)
        return report


def _require_office(write: Write, actor: Employee) -> None:
    if actor.role != Employee.Role.SUPERVISOR:
        write.require_desk()
