"""Crews' times on duty, and the limit that each states (1.17). Going on or off duty changes the crew list."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from authorities.services.crews import tell_newcomer
from notices import services as notices
from railroad import crews, territory
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write
from rulebook import times, train_sheet
from rulebook.errors import BadInput, Refusal
from trainsheet import selectors
from trainsheet.models import Duty

NOTICE_KIND = "hours_of_service"
REFUSED = "sheet.refused"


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
    home = territory.current().subdivision(subdivision).id
    worked, person = railroad.train(train), railroad.employee(employee)
    with crews.changing(trains=[worked.id], people=[person], at=[home], actor=dispatcher, refused=REFUSED) as write:
        crews.require_desk(write, [home])
        write.attempt, write.holder = f"Putting {person.name} on duty", worked.name
        on_duty_at = train_sheet.happened(on_duty_at, now=write.now, field="on_duty_at")
        train_sheet.check_limit(on_duty_at=on_duty_at, limit_at=limit_at)
        crews.lock()
        if already := selectors.duties().filter(employee=person, off_duty_at=None).first():
            raise Refusal("already_on_duty", "1.17", f"{already.who} has not been recorded off duty.")
        if earlier := Duty.objects.filter(employee=person, off_duty_at__gt=on_duty_at).order_by("off_duty_at").last():
            assert earlier.off_duty_at
            raise BadInput("on_duty_at", f"{person.name} was on duty until {written(write, earlier.off_duty_at)}.")
        was_aboard = crews.aboard().filter(train=worked, employee=person).exists()
        post = crews.go_on_duty(
            write, worked, person, position, subdivision_id=home, on_duty_at=on_duty_at, limit_at=limit_at
        )
        if not (was_aboard or post.ended_at):
            tell_newcomer(write, worked, person)
        duty = selectors.duties().get(id=post.id)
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
        crews.go_off_duty(write, duty, at=off)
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
        holder=duty.latest_post.train.name,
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
    found = selectors.duties().get(id=duty_id)
    home, trains = found.subdivision.id, [found.train_id, found.latest_post.train_id]
    with crews.changing(trains=trains, people=[found.employee], at=[home], actor=dispatcher, refused=REFUSED) as write:
        crews.require_desk(write, [home, *crews.running_on(trains)])
        crews.lock()
        duty = selectors.duties().get(id=duty_id)
        write.attempt, write.subject = f"A change to the duty times of {duty.employee.name}", duty.subject
        if duty.off_duty_at:
            raise Refusal("wrong_state", "1.17", f"{duty.who} is off duty already.")
        yield write, duty
