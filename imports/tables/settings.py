import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from imports.columns import AS_STORED, Column, Context, Flag
from imports.records import Railway, Settings
from imports.tables.base import Change, Entry, Table
from railroad import selectors
from railroad.models import Railroad
from railroad.services import save_settings
from rulebook.errors import BadInput

_INTERNAL = ("id", "is_demo", "is_training", "territory_version")


@dataclass(frozen=True)
class _ModelField(Column):
    """A setting that its model field validates."""

    field: "models.Field[Any, Any]"
    blank = AS_STORED

    def read(self, text: str, context: Context) -> Any:
        if isinstance(self.field, models.IntegerField):
            text = re.sub(r"[.,]0{1,2}$", "", text)
        try:
            return self.field.clean(text, None)
        except ValidationError as error:
            raise BadInput("", " ".join(error.messages)) from None


class _BlankableField(_ModelField):
    blank = ""


def _column(field: "models.Field[Any, Any]") -> Column:
    if isinstance(field, models.BooleanField):
        return Flag(field.name)
    if field.blank and isinstance(field, models.CharField):
        return _BlankableField(field.name, field)
    return _ModelField(field.name, field)


class RailroadSettings(Table[Settings]):
    name = "railroad"
    singular = "railroad"
    record = Settings
    key_columns = ()
    columns = tuple(_column(f) for f in Railroad._meta.fields if f.editable and f.name not in _INTERNAL)

    def stored(self) -> Iterable[Settings]:
        railroad = selectors.settings()
        yield Settings(name="Settings", values={column.name: getattr(railroad, column.name) for column in self.columns})

    def build(self, entry: Entry, old: Settings | None) -> Settings:
        assert old, "The settings always have their defaults."
        return replace(old, source=entry.source, values=old.values | entry.values)

    def values(self, record: Settings) -> Iterator[dict[str, Any]]:
        yield record.values

    def save(self, changes: Sequence[Change[Settings]], after: Railway) -> None:
        old, new = changes[0].old, changes[0].new
        # Only what changed is written, so a setting that a supervisor changes meanwhile is not put back.
        changed = {name: value for name, value in new.values.items() if not old or old.values[name] != value}
        save_settings(changed)
