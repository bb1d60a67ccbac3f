from collections.abc import Iterable, Sequence
from dataclasses import replace

from imports.columns import Choice, Day, Flag, Text
from imports.live import titles
from imports.records import Person, Railway, key_of
from imports.tables.base import Change, Entry, Plan, Table, differing
from railroad import selectors as railroad
from railroad import territory
from railroad.models import Desk, Employee
from railroad.services import save_employee
from rulebook import names


class StatedFlag(Flag):
    """An empty cell reads as None, which tells it from a file that does not have the column."""

    blank = None


class People(Table[Person]):
    name = "people"
    singular = "person"
    record = Person
    key_columns = ("username",)
    columns = (
        Text("username", required=True),
        Text("name", required=True),
        Text("initials", 6, required=True),
        Choice("role", Employee.Role.values, required=True),
        Text("craft"),
        Flag("qualified"),
        Day("qualified_until"),
        Flag("trainee"),
        Flag("active"),
        StatedFlag("signal_qualified"),
        Day("signal_qualified_until"),
    )

    def stored(self) -> Iterable[Person]:
        return map(person_of, Employee.objects.order_by("id").iterator())

    def build(self, entry: Entry, old: Person | None) -> Person:
        new = super().build(entry, old)
        new = replace(new, signal_qualified=_signal_qualified(entry, old, new))
        if old:
            return replace(new, username=old.username)  # The journal knows them by this spelling.
        return replace(new, qualified=entry.values.get("qualified", new.role == Employee.Role.EMPLOYEE))

    def guard(self, change: Change[Person], plan: Plan) -> None:
        new = change.new
        deactivated = not new.active and differing(change, "active")
        demoted = new.role != Employee.Role.DISPATCHER and differing(change, "role")
        if column := deactivated or demoted:
            desks = Desk.objects.order_by("id")
            if plan.live.locked:  # Every desk is, too, so that nobody takes one between this look and the commit.
                desks = desks.select_for_update(no_key=True)
            if theirs := [desk.name for desk in desks if desk.dispatcher_id == new.id]:
                detail = f"{new.name} has the {names.listed(theirs)} desk, and must leave it first."
                plan.report.refuse(new.source, column, detail)
        if deactivated and (pieces := plan.live.held_by(new.id)):
            plan.report.refuse(new.source, "active", f"{new.name} holds {titles(pieces)}, which must end first.")

    def title(self, record: Person, railway: Railway) -> str:
        return f"{record.name} ({record.username})"

    def save(self, changes: Sequence[Change[Person]], after: Railway) -> None:
        if any(differing(change, "active") for change in changes):
            territory.mark_changed()  # Ending their access is a write, which reads the track just saved.
        for new in (change.new for change in changes):
            save_employee(
                username=new.username,
                name=new.name,
                initials=new.initials,
                role=new.role,
                craft=new.craft,
                qualified=new.qualified,
                qualified_until=new.qualified_until,
                signal_qualified=new.signal_qualified,
                signal_qualified_until=new.signal_qualified_until,
                is_trainee=new.trainee,
                is_active=new.active,
            )


def _signal_qualified(entry: Entry, old: Person | None, new: Person) -> bool:
    """A file without the column marks a maintainer by the craft. Loading it again undoes no supervisor's change."""
    stated = entry.values.get("signal_qualified")
    if "signal_qualified" not in entry.values and _names_signals(new) != _names_signals(old):
        return _names_signals(new)
    return bool(old and old.signal_qualified) if stated is None else stated


def _names_signals(person: Person | None) -> bool:
    return person is not None and "signal" in person.craft.lower()


def person_of(row: Employee) -> Person:
    return Person(
        id=row.id,
        username=row.username,
        name=row.name,
        initials=row.initials,
        role=row.role,
        craft=row.craft,
        qualified=row.qualified,
        qualified_until=row.qualified_until,
        signal_qualified=row.signal_qualified,
        signal_qualified_until=row.signal_qualified_until,
        trainee=row.is_trainee,
        active=row.is_active,
    )


def keep_supervising(actor: Employee, plan: Plan) -> None:
    """Nobody gives up their own role, so a railroad that is run from the browser always has a supervisor left."""
    person = plan.after[Person][key_of(actor.username)]
    if not railroad.supervisors().filter(id=actor.id).exists():
        plan.report.refuse(person.source, "", f"{actor.name} is no longer a supervisor.")
    elif not person.active or person.role != Employee.Role.SUPERVISOR:
        detail = f"You are signed in as {actor.username}, who must stay an active supervisor."
        advice = " To work in another role as well, use a second username." if person.active else ""
        plan.report.refuse(person.source, "role" if person.active else "active", detail + advice)
