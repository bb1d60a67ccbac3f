"""The track that an entry names, in a form that one index can search.

Each subdivision gets a range of its own on a single number line, chosen by its name. An entry's places are then one
multirange, which plain GiST indexes with no extension. The numbers are those of the mileposts as they were labelled.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db import models
from psycopg.types.multirange import Int8Multirange
from psycopg.types.range import Range

from rulebook.mileposts import PER_MILE

_MILEPOST_BITS = 27  # Room for MP 99999.999.
_NUMBER = re.compile(r"\d{1,5}(\.\d+)?", re.ASCII)


class PlacesField(models.Field):  # type: ignore[type-arg]
    def db_type(self, connection: Any) -> str:
        return "int8multirange"


@PlacesField.register_lookup
class Touches(models.Lookup):  # type: ignore[type-arg]
    lookup_name = "touches"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} && int8range(%s, %s, '[]')", [*parameters, *self.rhs]


def stretch(labels: Mapping[str, Any]) -> tuple[int, int] | None:
    """What `places__touches` takes, from anything with `subdivision`, `from_mp` and `to_mp`."""
    if "from_mp" not in labels or "subdivision" not in labels:
        return None
    first, last = (_NUMBER.search(str(labels.get(key))) for key in ("from_mp", "to_mp"))
    if not (first and last):
        return None
    origin = int(hashlib.sha256(str(labels["subdivision"]).encode()).hexdigest()[:9], 16) >> 1 << _MILEPOST_BITS
    low, high = sorted(origin + int(Decimal(end[0]) * PER_MILE) for end in (first, last))
    return low, high


def named_in(data: Any) -> Int8Multirange | None:
    """Every stretch in an entry's data, at any depth."""
    return Int8Multirange([Range(low, high, "[]") for low, high in _stretches(data)]) or None


def _stretches(value: Any) -> Iterator[tuple[int, int]]:
    if isinstance(value, dict):
        if found := stretch(value):
            yield found
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _stretches(item)
