"""What an import changed, for the person who ran it and for the journal."""

from dataclasses import dataclass
from typing import Any

from imports.planning import Changes
from imports.problems import Problem
from imports.records import STORED, Person
from imports.tables.base import Change, Plan, Table
from rulebook import names

_SHOWN = 50


@dataclass(frozen=True)
class Tally:
    table: str
    singular: str
    added: list[str]
    updated: list[str]  # Each says what changed, from what and to what.
    unchanged: int


@dataclass(frozen=True)
class Summary:
    tallies: list[Tally]
    subdivisions: list[str]
    notes: list[Problem]
    dry_run: bool

    @property
    def changed(self) -> bool:
        return any(tally.added or tally.updated for tally in self.tallies)

    @property
    def sentence(self) -> str:
        """For the journal. Who may do what is named in it, and the whole list is in `data`."""
        added = names.listed(_counted(len(t.added), t) for t in self.tallies if t.added)
        updated = names.listed(_counted(len(t.updated), t) for t in self.tallies if t.updated)
        did = "; it ".join(f"{verb} {what}" for verb, what in (("added", added), ("updated", updated)) if what)
        people = [line for tally in self.tallies if tally.table == "people" for line in tally.updated]
        return " ".join([f"An import {did}.", *(f"{line}." for line in _some(people))])

    @property
    def data(self) -> dict[str, Any]:
        return {t.table: {"added": t.added, "updated": t.updated} for t in self.tallies if t.added or t.updated}

    def __str__(self) -> str:
        lines = []
        for t in self.tallies:
            lines.append(f"{t.table}: {len(t.added)} added, {len(t.updated)} updated, {t.unchanged} unchanged")
            lines += [f"  {line}" for line in _some(t.updated)]
        lines += [f"Note: {note}" for note in _some(list(map(str, self.notes)))]
        outcome = "Dry run: nothing was saved." if self.dry_run else "Saved." if self.changed else "Nothing changed."
        return "\n".join([*lines, outcome])


def summarize(plan: Plan, changes: Changes, *, dry_run: bool) -> Summary:
    tallies, subdivisions = [], set()
    for table, changed in changes.items():
        if table.record in plan.after.imported:
            records, before = plan.after[table.record].items(), plan.before[table.record]
            unchanged = sum(new.source != STORED and new == before.get(key) for key, new in records)
            added = [_addition(table, change, plan) for change in changed if not change.old]
            updated = [_update(table, change, plan) for change in changed if change.old]
            tallies.append(Tally(table.name, table.singular, added, updated, unchanged))
        versions = [record for change in changed for record in (change.old, change.new) if record]
        subdivisions |= {plan.after.subdivision(key).name for record in versions for key in table.subdivisions(record)}
    return Summary(tallies, sorted(subdivisions), plan.report.notes, dry_run)


def _addition(table: Table[Any], change: Change[Any], plan: Plan) -> str:
    title = table.title(change.new, plan.after)
    if not isinstance(change.new, Person):
        return title
    row = table.written(change.new, plan.after)[0]
    powers = [f"{column} {row[column]}" for column in ("role", "qualified", "qualified_until", "active") if row[column]]
    powers += ["signal_qualified yes"] if change.new.signal_qualified else []
    return f"{title}: {', '.join(powers)}"


def _update(table: Table[Any], change: Change[Any], plan: Plan) -> str:
    old, new = table.written(change.old, plan.before), table.written(change.new, plan.after)
    if len(old) == len(new) == 1:
        parts = [
            f"{c} from {was or 'blank'} to {new[0][c] or 'blank'}" for c, was in old[0].items() if was != new[0][c]
        ]
    else:
        was, now = ({_spelled(row): None for row in rows} for rows in (old, new))
        parts = [f"was {row}" for row in was if row not in now] + [f"now {row}" for row in now if row not in was]
    return f"{table.title(change.new, plan.after)}: {'; '.join(parts)}"


def _spelled(row: dict[str, str]) -> str:
    return ", ".join(f"{column} {value}" for column, value in row.items() if value and column != "subdivision")


def _counted(count: int, tally: Tally) -> str:
    return f"{count} {tally.singular if count == 1 else tally.table.replace('_', ' ')}"


def _some(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _SHOWN else [*lines[:_SHOWN], f"And {len(lines) - _SHOWN} more"]
