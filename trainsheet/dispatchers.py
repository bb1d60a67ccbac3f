"""Who had a desk and when, as the journal has it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q

from audit import selectors as journal
from audit.models import Entry
from audit.search import Search

_CHANGES = ("desk.taken", "desk.left", "desk.transferred", "desk.reassigned")


@dataclass(frozen=True)
class Spell:
    name: str
    since: datetime
    until: datetime | None


def last_change(desk_id: int, sequence: int) -> Entry | None:
    return _changes(desk_id).within(through=sequence).page(1, newest_first=True).first()


def on_duty(desk_id: int, sequence: int) -> str | None:
    """The name of whoever had the desk just after that entry."""
    change = last_change(desk_id, sequence)
    return _taker(change) if change else None


def spells(desk_id: int, since: datetime, before: datetime) -> list[Spell]:
    """Every spell at the desk that falls at least partly between the two."""
    opening, closing = (journal.cursor_at(each - timedelta(seconds=1)) for each in (since, before))
    edges = [
        last_change(desk_id, opening),
        *_changes(desk_id).within(after=opening, through=closing),
        _changes(desk_id).within(after=closing).page(1).first(),
    ]
    seen = [each for each in edges if each]
    ends = [*(each.at for each in seen[1:]), None]
    return [
        Spell(name, change.at, end)
        for change, end in zip(seen, ends, strict=False)
        if change.sequence <= closing and (name := _taker(change))
    ]


def _changes(desk_id: int) -> Search:
    return Search().in_lanes([Q(subject=f"desk:{desk_id}")]).where(event__in=_CHANGES)


def _taker(change: Entry) -> str | None:
    return change.actor_name if change.event == "desk.taken" else change.data.get("to_name")
