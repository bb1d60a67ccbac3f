"""A table whose model has one field for each column, so that loading and saving need no code of their own."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db.models import Model

from imports.records import R, Railway, Record, Subdivision
from imports.tables.base import Change, Table
from rulebook import names


class MirroredTable(Table[R]):
    model: type[Model]
    renamed: Mapping[str, str] = {}  # Columns whose field has another name.
    references: Mapping[str, type[Record]] = {}  # Columns that name a record, on the row's own subdivision.

    def stored(self) -> Iterable[R]:
        paths = [
            f"{name}__name" if name in self.references else self.renamed.get(name, name) for name in self.layout.columns
        ]
        for pk, *cells in self.model._default_manager.order_by("pk").values_list("pk", *paths).iterator():
            values: dict[str, Any] = dict(zip(self.layout.columns, cells, strict=True))
            values |= {c: names.key(values[c]) for c in self.references if values[c]}
            yield self.record(id=pk, **values)

    def save(self, changes: Sequence[Change[R]], after: Railway) -> None:
        self.upsert(self.model, changes, [self._fields(vars(change.new), after) for change in changes], after)

    def _fields(self, values: dict[str, Any], after: Railway) -> dict[str, Any]:
        fields = {self.renamed.get(c, c): values[c] for c in self.layout.columns if c not in self.references}
        for column, kind in self.references.items():
            key = (values[column],) if kind is Subdivision else (values["subdivision"], values[column])
            fields[f"{column}_id"] = after[kind][key].id if values[column] else None
        return fields
