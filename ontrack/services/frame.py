"""What every safety record goes through: the lock, its place and time, and the journal."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar

from ontrack import working_limits
from ontrack.models import SafetyRecord
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import limits, times
from rulebook.errors import BadInput
from rulebook.ontrack import methods

R = TypeVar("R", bound=SafetyRecord)


@dataclass(frozen=True)
class Place:
    subdivision: str
    track: str
    first: str
    last: str


@dataclass
class Filing:
    """A record on its way in."""

    write: Write
    author: Employee
    made_at: datetime
    limits: dict[str, str] | None = None  # By which the journal is searched.

    def site(self, place: Place) -> methods.Site:
        territory = self.write.territory
        subdivision = territory.subdivision(place.subdivision)
        (span,) = limits.restricted(territory, subdivision, place.track, place.first, place.last)
        self.limits = territory.labelled(span)
        held = working_limits.held_by(self.author, self.made_at)
        return methods.Site(territory, span, self.made_at, self.person(self.author), held)

    def person(self, employee: Employee) -> methods.Person:
        is_qualified = employee.is_qualified_on(times.local_date(self.made_at, self.write.zone))
        return methods.Person(employee.name, is_qualified and not employee.was_suspended_at(self.made_at))

    def time_limit(self, until: datetime | None) -> methods.Facts:
        methods.require_time_limit(until, self.made_at)
        return [("Until", times.written(until, self.write.zone))] if until else []

    def save(self, model: type[R], *, title: str, location: str, facts: methods.Facts, **fields: Any) -> R:
        record = model(
            author=self.author,
            subdivision_id=self.write.subdivision_ids[0],
            title=title,
            location=location,
            facts=[{"label": label, "text": text} for label, text in facts],
            made_at=self.made_at,
            received_at=self.write.now,
            **fields,
        )
        record.save()
        self.write.subject = record.subject
        return record

    def announce(self, record: SafetyRecord, event: str, others: Iterable[Employee | None] = (), **data: Any) -> None:
        summary = " ".join([f"{record.title} by {self.author.name}: {record.location}.", *record.warnings])
        journal(
            self.write, event, summary, others, facts=record.facts, made_at=record.made_at, limits=self.limits, **data
        )


@contextmanager
def filing(
    what: str, subdivision: str, *, author: Employee, made_at: datetime | None, actor: Employee | None = None
) -> Iterator[Filing]:
    with writing(subdivision, actor=actor or author, refused="safety.refused") as write:
        write.attempt, write.holder = f"{what} by {author.name}", author.username
        yield Filing(write, author, methods.made_at(made_at, write.now))


@contextmanager
def changing(record: SafetyRecord, actor: Employee) -> Iterator[Write]:
    """Lock a record's subdivision and read the record again, since it may have changed during the wait."""
    with writing([record.subdivision_id], actor=actor, refused="safety.refused") as write:
        record.refresh_from_db()
        write.attempt = f"A change to the {record.title.lower()} of {record.author.name}"
        write.subject, write.holder = record.subject, record.author.username
        yield write


def journal(write: Write, event: str, summary: str, others: Iterable[Employee | None] = (), **data: Any) -> None:
    """A phone's feed holds the entries under its user's name, so each other person concerned gets a copy."""
    write.record(event, summary, **data)
    for username in sorted({each.username for each in others if each} - {write.holder}):
        write.record("safety.copied", summary, holder=username)


def employee(username: str, field: str) -> Employee:
    found = railroad.employee(username, field=field)
    if not found.is_active:
        raise BadInput(field, f"{found.name} no longer works here.")
    return found


def other_than(author: Employee, username: str, field: str) -> Employee:
    found = employee(username, field)
    if found == author:
        raise BadInput(field, f"Name someone other than {author.name}.")
    return found


def require_distinct(keys: Sequence[object], field: str, detail: str) -> None:
    if len(set(keys)) < len(keys):
        raise BadInput(field, detail)
