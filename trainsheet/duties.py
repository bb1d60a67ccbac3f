"""Crews' times on duty, and the limit that each states (1.17). None of this changes who speaks for a train."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from claims import selectors as claims
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import times, train_sheet
from rulebook.errors import BadInput, Refusal
from trainsheet import selectors
from trainsheet.models import Duty
from trainsheet.services import on_sheet

NOTICE_KIND = "hours_of_service"


def go_on_duty(
    *,
    subdivision: str,
    train: str,
    employee: str,
    position: str,
    limit_at: datetime,
    dispatcher: Employee,
    on_duty_at: datetime | None = None,
) -> Duty:
    with on_sheet(subdivision, dispatcher) as (write, line):
        worked, person = railroad.train(train), railroad.employee(employee)
        write.attempt, write.holder = f"Putting {person.name} on duty", worked.name
        on_duty_at = train_sheet.happened(on_duty_at, now=write.now, field="on_duty_at")
        train_sheet.check_limit(on_duty_at=on_duty_at, limit_at=limit_at)
        # Two desks lock different subdivisions, and could both find this person off duty.
        Holder.objects.select_for_update(no_key=True).get(employee=person)
        if already := selectors.duties().filter(employee=person, off_duty_at=None).first():
            raise Refusal("already_on_duty", "1.17", f"{already.who} has not been recorded off duty.")
        if earlier := Duty.objects.filter(employee=person, off_duty_at__gt=on_duty_at).order_by("off_duty_at").last():
            assert earlier.off_duty_at
            raise BadInput("on_duty_at", f"{person.name} was on duty until {written(write, earlier.off_duty_at)}.")
        duty = Duty.objects.create(
            train=worked,
            employee=person,
            position=position,
            subdivision_id=line.id,
            on_duty_at=on_duty_at,
            limit_at=limit_at,
        )
        said = f"went on duty at {written(write, on_duty_at)} and must be off by {written(write, limit_at)}."
        record(write, duty, "began", said)
        _watch(write, duty)
        return duty


def restate_limit(*, duty_id: int, limit_at: datetime, dispatcher: Employee) -> Duty:
    with _on_open_duty(duty_id, dispatcher) as (write, duty):
        train_sheet.check_limit(on_duty_at=duty.on_duty_at, limit_at=limit_at)
        if limit_at != duty.limit_at:
            before, duty.limit_at = duty.limit_at, limit_at
            duty.save(update_fields=["limit_at"])
            said = f"now states a limit of {written(write, limit_at)}, not {written(write, before)}."
            record(write, duty, "limit_restated", said)
            _withdraw_notices(write, duty, in_time=write.now < limit_at)
            _watch(write, duty)
        return duty


def go_off_duty(*, duty_id: int, dispatcher: Employee, off_duty_at: datetime | None = None) -> Duty:
    """A time past the limit is recorded as it is given."""
    with _on_open_duty(duty_id, dispatcher) as (write, duty):
        off = train_sheet.happened(off_duty_at, now=write.now, field="off_duty_at")
        if off < duty.on_duty_at:
            raise BadInput("off_duty_at", "That is before the time on duty.")
        duty.off_duty_at = off
        duty.save(update_fields=["off_duty_at"])
        late = f", past the stated limit of {written(write, duty.limit_at)}" if off > duty.limit_at else ""
        record(write, duty, "ended", f"went off duty at {written(write, off)}{late}.")
        _withdraw_notices(write, duty, in_time=not late)
        return duty


def _withdraw_notices(write: Write, duty: Duty, *, in_time: bool) -> None:
    """Supervisors keep their notice of a limit that really was passed."""
    notices.withdraw(write, subject=duty.subject, kinds=[NOTICE_KIND, *([notices.ESCALATION] if in_time else [])])


def record(write: Write, duty: Duty, event: str, said: str) -> None:
    write.record(
        f"duty.{event}",
        f"{duty.who} {said}",
        subject=duty.subject,
        holder=duty.train.name,
        employee=duty.employee.username,
        on_duty_at=duty.on_duty_at,
        limit_at=duty.limit_at,
        off_duty_at=duty.off_duty_at,
    )


def written(write: Write, moment: datetime) -> str:
    return times.written(moment, write.zone, today=write.now)


def _watch(write: Write, duty: Duty) -> None:
    notices.set_deadline(write, "duty.warning", duty.id, duty.limit_at - train_sheet.HOURS_WARNING)
    notices.set_deadline(write, "duty.limit", duty.id, duty.limit_at)


@contextmanager
def _on_open_duty(duty_id: int, dispatcher: Employee) -> Iterator[tuple[Write, Duty]]:
    """By the desk that recorded it, or by one that has the train now."""
    home, train_id = Duty.objects.values_list("subdivision", "train").get(id=duty_id)
    running_on = claims.pieces().filter(claim__holder=train_id).values_list("subdivision", flat=True)
    with writing([home, *running_on], actor=dispatcher, refused="sheet.refused") as write:
        write.require_desk()
        duty = selectors.duties().get(id=duty_id)
        write.attempt, write.subject = f"A change to the duty times of {duty.employee.name}", duty.subject
        if duty.off_duty_at:
            raise Refusal("wrong_state", "1.17", f"{duty.who} is off duty already.")
        yield write, duty
