from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic

from django.db.models import Model

from claims.models import Piece
from imports.columns import Column, Context
from imports.files.sheets import Layout
from imports.live import Live, titles
from imports.problems import Report, Source
from imports.records import Key, R, Railway, key_of


@dataclass(frozen=True)
class Entry:
    """One row's values. A column that is to stay as stored is left out."""

    source: Source
    values: dict[str, Any]


@dataclass(frozen=True)
class Change(Generic[R]):
    key: Key
    old: R | None
    new: R


@dataclass(frozen=True)
class Plan:
    before: Railway
    after: Railway
    report: Report
    live: Live


class Table(Generic[R]):
    """One file: its columns, and how its records are loaded, merged, checked and saved."""

    name: str
    singular: str
    record: type[R]
    columns: Sequence[Column]  # In the order that they are read and written.
    key_columns: Sequence[str] = ("subdivision", "name")
    model: type[Model] | None = None  # Set where the rows are territory, and go when that is cleared.

    @property
    def layout(self) -> Layout:
        required = tuple(column.name for column in self.columns if column.required)
        return Layout(self.name, tuple(column.name for column in self.columns), required)

    def stored(self) -> Iterable[R]:
        raise NotImplementedError

    def save(self, changes: Sequence[Change[R]], after: Railway) -> None:
        raise NotImplementedError

    def check(self, plan: Plan) -> None:
        """Report what is wrong with the railroad as it would be."""

    def guard(self, change: Change[R], plan: Plan) -> None:
        """Report a change that cannot be made while things stand as they do."""

    def key(self, record: R) -> Key:
        return key_of(*(getattr(record, column) for column in self.key_columns))

    def keys(self, entries: Sequence[Entry], stored: dict[Key, R]) -> list[Key]:
        """The record that each row adds or updates."""
        return [key_of(*(entry.values[column] for column in self.key_columns)) for entry in entries]

    def build(self, entry: Entry, old: R | None) -> R:
        if old:
            return replace(old, source=entry.source, **entry.values)
        return self.record(source=entry.source, **entry.values)

    def merge(self, entries: Sequence[Entry], plan: Plan) -> None:
        stored, seen = plan.before[self.record], dict[Key, Source]()
        for key, entry in zip(self.keys(entries, stored), entries, strict=True):
            if key in seen:
                column = self.key_columns[-1] if self.key_columns else ""
                plan.report.refuse(entry.source, column, f"This {self.singular} is already on line {seen[key].line}.")
            else:
                seen[key] = entry.source
                plan.after[self.record][key] = self.build(entry, stored.get(key))

    def values(self, record: R) -> Iterator[dict[str, Any]]:
        """The rows that describe a record."""
        yield vars(record)

    def written(self, record: R, railway: Railway) -> list[dict[str, str]]:
        return [
            {
                column.name: "" if row[column.name] is None else column.write(row[column.name], Context(railway, row))
                for column in self.columns
            }
            for row in self.values(record)
        ]

    def title(self, record: R, railway: Railway) -> str:
        subdivision = getattr(record, "subdivision", None)
        return f"{record.name} on {railway.subdivision(subdivision).name}" if subdivision else record.name

    def subdivisions(self, record: R) -> list[str]:
        """The keys of those whose journal shows a change to this record."""
        return [key] if (key := getattr(record, "subdivision", None)) else []

    def upsert(
        self, model: type[Model], changes: Sequence[Change[R]], rows: list[dict[str, Any]], after: Railway
    ) -> None:
        """Write one model row for each change, and give the new records their ids."""
        saved = model._default_manager.bulk_create(
            [model(pk=change.new.id, **row) for change, row in zip(changes, rows, strict=True)],
            batch_size=1000,
            update_conflicts=True,
            unique_fields=["pk"],
            update_fields=list(rows[0]),
        )
        for change, instance in zip(changes, saved, strict=True):
            after[self.record][change.key] = replace(change.new, id=instance.pk)


def differing(change: Change[R], *columns: str) -> str | None:
    """The first of these columns that an update changes."""
    return next((c for c in columns if change.old and getattr(change.old, c) != getattr(change.new, c)), None)


def refuse_under(pieces: Sequence[Piece], source: Source, column: str, what: str, plan: Plan) -> None:
    if pieces:
        plan.report.refuse(source, column, f"{what} under {titles(pieces)}. Import this once that track is clear.")
