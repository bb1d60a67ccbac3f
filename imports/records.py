"""The railroad as its files describe it. Fields are named as columns are, and hold positions and name keys."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

from imports.problems import Source
from rulebook import names
from rulebook.mileposts import Scale

Key = tuple[str, ...]
STORED = Source("stored data")


@dataclass(frozen=True, kw_only=True)
class Record:
    id: int | None = field(default=None, compare=False)
    source: Source = field(default=STORED, compare=False)
    name: str = ""


@dataclass(frozen=True, kw_only=True)
class Settings(Record):
    values: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Subdivision(Record):
    prefix: str = ""
    equations: str = ""
    from_mp: int
    to_mp: int
    increasing: str = ""
    time_zone: str = ""
    desk: str = ""
    radio_blocking: bool = False

    @cached_property
    def scale(self) -> Scale:
        return Scale(self.prefix, self.equations)

    def named(self, position: int) -> str:
        return self.scale.named(position)

    def between(self, low: int, high: int) -> str:
        return f"{self.named(low)} to {self.named(high)}"

    def has(self, position: int) -> bool:
        return self.from_mp <= position <= self.to_mp

    def lacks(self, name: str, position: int) -> str:
        extent = self.between(self.from_mp, self.to_mp)
        return f"{name} at {self.named(position)} is beyond the end of {self.name}, which runs from {extent}."


@dataclass(frozen=True, kw_only=True)
class Stretch:
    source: Source = field(default=STORED, compare=False)
    from_mp: int
    to_mp: int
    method: str = ""
    signaled: bool = False
    max_mph: int | None = None


@dataclass(frozen=True, kw_only=True)
class Track(Record):
    subdivision: str
    kind: str
    stretches: tuple[Stretch, ...]  # Low to high.

    @property
    def runs(self) -> list[tuple[int, int]]:
        """Its unbroken lengths."""
        runs: list[tuple[int, int]] = []
        for stretch in self.stretches:
            if runs and stretch.from_mp <= runs[-1][1]:
                runs[-1] = (runs[-1][0], max(runs[-1][1], stretch.to_mp))
            else:
                runs.append((stretch.from_mp, stretch.to_mp))
        return runs

    def run_at(self, position: int) -> tuple[int, int] | None:
        return next(((low, high) for low, high in self.runs if low <= position <= high), None)


@dataclass(frozen=True, kw_only=True)
class Station(Record):
    subdivision: str
    mp: int
    siding: str | None = None


@dataclass(frozen=True)
class Leg:
    track: Key
    points: int
    clearance: int
    points_column: str = "mp"
    clearance_column: str = "clearance_mp"


@dataclass(frozen=True, kw_only=True)
class Switch(Record):
    subdivision: str
    kind: str
    track: str
    mp: int
    clearance_mp: int
    other_subdivision: str | None = None
    other_track: str | None = None
    other_mp: int | None = None
    other_clearance_mp: int | None = None
    control_point: str = ""

    @property
    def subdivisions(self) -> list[str]:
        return [self.subdivision, self.other_subdivision] if self.other_subdivision else [self.subdivision]

    @property
    def legs(self) -> list[Leg]:
        first = Leg((self.subdivision, self.track), self.mp, self.clearance_mp)
        if not self.other_track:
            return [first]
        points = (self.mp, "mp") if self.other_mp is None else (self.other_mp, "other_mp")
        clearance = (self.clearance_mp, "clearance_mp")
        if self.other_clearance_mp is not None:
            clearance = (self.other_clearance_mp, "other_clearance_mp")
        return [first, Leg((self.subdivisions[-1], self.other_track), points[0], clearance[0], points[1], clearance[1])]


@dataclass(frozen=True, kw_only=True)
class Crossing(Record):
    subdivision: str
    dot_number: str = ""
    mp: int
    warning: str = ""
    police_name: str = ""
    police_phone: str = ""


@dataclass(frozen=True, kw_only=True)
class Person(Record):
    username: str
    initials: str = ""
    role: str = ""
    craft: str = ""
    qualified: bool = False
    qualified_until: date | None = None
    signal_qualified: bool = False
    signal_qualified_until: date | None = None
    trainee: bool = False
    active: bool = True


@dataclass(frozen=True, kw_only=True)
class Train(Record):
    pass


R = TypeVar("R", bound=Record)


def key_of(*parts: str) -> Key:
    return tuple(map(names.key, parts))


class Railway:
    """Every record, by its kind and key: `railway[Track]["mainline", "main"]`."""

    def __init__(self) -> None:
        self._records: dict[type[Record], dict[Key, Any]] = defaultdict(dict)
        self._doubts: set[tuple[type[Record], tuple[str | None, ...]]] = set()
        self.imported: set[type[Record]] = set()  # The kinds that this import has a file for.

    def __getitem__(self, kind: type[R]) -> dict[Key, R]:
        return self._records[kind]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Railway) and self._identified() == other._identified()

    def _identified(self) -> dict[tuple[type[Record], Key], tuple[int | None, Record]]:
        return {(kind, key): (each.id, each) for kind, all_ in self._records.items() for key, each in all_.items()}

    def subdivision(self, key: str) -> Subdivision:
        return self[Subdivision][key,]

    def copy(self) -> "Railway":
        copy = Railway()
        copy._records.update({kind: dict(records) for kind, records in self._records.items()})
        return copy

    def doubt(self, kind: type[Record], key: tuple[str | None, ...]) -> None:
        """Mark a record whose row was bad, so that what depends on it is not blamed too. None matches any name."""
        self._doubts.add((kind, key))

    def in_doubt(self, kind: type[Record], key: Key) -> bool:
        patterns = product(*((part, None) for part in key))
        return bool(self._doubts) and any((kind, pattern) in self._doubts for pattern in patterns)

    def subdivisions_in_doubt(self, kind: type[Record]) -> set[str]:
        """Those that a bad row of this kind may have been meant for."""
        named = {key[0] for doubted, key in self._doubts if doubted is kind}
        return {key for (key,) in self[Subdivision] if key in named or None in named}

    def sound(self, kind: type[R]) -> Iterator[tuple[Key, R]]:
        """The records that can be checked: neither they nor their subdivision are in doubt."""
        for key, record in self[kind].items():
            subdivision = getattr(record, "subdivision", None)
            if not self.in_doubt(kind, key) and not (subdivision and self.in_doubt(Subdivision, (subdivision,))):
                yield key, record


def blame(column: str, *records: Record | Stretch) -> tuple[Source, str]:
    """Where to report a problem with the first record: its row, or else the row of another that caused it."""
    source = next((record.source for record in records if record.source != STORED), STORED)
    return source, column if records[0].source != STORED else ""
