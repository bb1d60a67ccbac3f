"""One person or train at a time. Each change waits for operating writes under way, as an import does."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db.models import ProtectedError

from accounts import journal as accounts_journal
from audit import services as journal
from imports.live import Live
from imports.problems import Report
from imports.records import Person, Railway, key_of
from imports.tables.base import Change, Plan
from imports.tables.people import People, keep_supervising, person_of
from railroad import selectors as railroad
from railroad import services as roster
from railroad import territory
from railroad.models import Employee, Holder
from rulebook import names
from rulebook.errors import BadInput, Forbidden

_FIELDS = {"active": "is_active"}


@contextmanager
def _supervising(actor: Employee) -> Iterator[None]:
    with territory.changing():
        # Read again behind the lock, or two supervisors could each remove the other.
        if not railroad.supervisors().filter(id=actor.id).exists():
            raise Forbidden("Only a supervisor looks after people and trains.")
        yield


def add_person(*, actor: Employee, username: str, **details: Any) -> Employee:
    with _supervising(actor):
        if Holder.objects.filter(key=names.key(username)).exists():
            raise BadInput("username", f"There is already a train or person named {username}.")
        details.setdefault("qualified", details["role"] == Employee.Role.EMPLOYEE)
        employee = roster.save_employee(username=username, actor=actor, **details)
        until = f" until {employee.qualified_until}" if employee.qualified_until else ""
        qualified = f", qualified as employee in charge{until}" if employee.qualified else ""
        qualified += ", qualified for signal work" if employee.signal_qualified else ""
        summary = f"{actor.name} added {employee.name} ({username}) as {employee.standing}{qualified}."
        accounts_journal.record("employee.added", summary, employee, actor=actor, **details)
    return employee


def change_person(*, actor: Employee, username: str, **details: Any) -> Employee:
    """Change what is given. It is refused wherever the same row in people.csv would be."""
    with _supervising(actor):
        employee = railroad.employee(username, field="username")
        old = person_of(employee)
        changed = {name: value for name, value in details.items() if value != getattr(old, name)}
        if not changed:
            return employee
        _guard(Change(key_of(old.username), old, replace(old, **changed)), actor)
        fields = {_FIELDS.get(name, name): value for name, value in changed.items()}
        employee = roster.save_employee(username=employee.username, actor=actor, **fields)
        was = {name: getattr(old, name) for name in changed}
        parts = [f"{name.replace('_', ' ')} from {_said(was[name])} to {_said(now)}" for name, now in changed.items()]
        summary = f"{actor.name} changed {old.name}: {names.listed(parts)}."
        accounts_journal.record("employee.changed", summary, employee, actor=actor, before=was, after=changed)
    return employee


def _guard(change: Change[Person], actor: Employee) -> None:
    plan = Plan(Railway(), Railway(), Report(), Live(locked=True))
    plan.after[Person].update({key_of(actor.username): person_of(actor), change.key: change.new})
    keep_supervising(actor, plan)
    People().guard(change, plan)
    for problem in plan.report.problems:
        raise BadInput(problem.column, problem.detail)


def _said(value: object) -> str:
    return ("no", "yes")[value] if isinstance(value, bool) else str(value or "blank")


def register_train(*, actor: Employee, name: str) -> Holder:
    with _supervising(actor):
        train = roster.create_train(name=name)
        journal.record(event="train.added", summary=f"{train.name} was added.", actor=actor, holder=train.name)
    return train


def remove_train(*, actor: Employee, train_id: int) -> Holder:
    with _supervising(actor):
        train = Holder.objects.get(id=train_id, employee=None)
        try:
            Holder.objects.filter(id=train_id).delete()
        except ProtectedError:
            raise BadInput("", f"{train.name} is in the operating records, so it stays on the list.") from None
        journal.record(event="train.removed", summary=f"{train.name} was removed.", actor=actor, holder=train.name)
    return train
