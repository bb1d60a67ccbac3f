"""The track that an entry names, in a form that one index can search.

Each subdivision gets a range of its own on a single number line, chosen by its name. An entry's places are then one
multirange, which plain GiST indexes with no extension. The numbers are those of the mileposts as they were labelled,
or the positions given beside them.

`verify-audit` works each entry's places out again, so what is read from an entry's data must never change.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.db import models
from psycopg.types.multirange import Int8Multirange
from psycopg.types.range import Range

from rulebook.mileposts import PER_MILE

_MILEPOST_BITS = 27  # Room for MP 99999.999.
_NUMBER = re.compile(r"\d{1,5}(\.\d+)?", re.ASCII)


class PlacesField(models.Field):
    def db_type(self, connection: Any) -> str:
        return "int8multirange"


@PlacesField.register_lookup
class Touches(models.Lookup):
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
    origin = _origin(str(labels["subdivision"]))
    ends = labels.get("positions") or [int(Decimal(end[0]) * PER_MILE) for end in (first, last)]
    low, high = sorted(origin + end for end in ends)
    return low, high


@lru_cache(maxsize=1024)
def _origin(subdivision: str) -> int:
    return int(hashlib.sha256(subdivision.encode()).hexdigest()[:9], 16) >> 1 << _MILEPOST_BITS


def named_in(data: Any) -> Int8Multirange | None:
    """Every stretch in an entry's data, at any depth."""
    return Int8Multirange([Range(low, high) for low, high in _merged(data)]) or None


def agree(stored: Iterable[Range[int]] | None, data: Any) -> bool:
    return [(each.lower, each.upper) for each in stored or ()] == _merged(data)


def _merged(data: Any) -> list[tuple[int, int]]:
    """Half-open, in order and joined where they meet, as PostgreSQL stores them."""
    merged: list[tuple[int, int]] = []
    for low, high in sorted(_stretches(data)):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], high + 1))
        else:
            merged.append((low, high + 1))
    return merged


def _stretches(value: Any) -> Iterator[tuple[int, int]]:
    if isinstance(value, dict):
        if found := stretch(value):
            yield found
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _stretches(item)
