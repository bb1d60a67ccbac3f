"""The list that passes with a desk, and what has changed on it between two moments."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

RULE = "14.1"  # One dispatcher authorizes the use of a track. How a desk changes hands is Clearpoint's own.


class Group(StrEnum):
    AUTHORITIES = "authorities"
    OCCUPANTS = "who_is_on_the_track"
    BULLETINS = "bulletins"
    SWITCHES_AND_HAZARDS = "switches_and_hazards"
    PERMITS = "permits"
    CROSSING_MALFUNCTIONS = "crossing_malfunctions"
    SIGNAL_TROUBLE = "signal_trouble"
    UNACKNOWLEDGED_NOTICES = "unacknowledged_notices"
    OTHER_BUSINESS = "other_business"


@dataclass(frozen=True)
class Item:
    key: str  # The same for as long as it is the same record.
    group: str
    title: str
    text: str
    warning: str = ""  # What is unfinished or wrong about it, such as "Overdue".

    @property
    def lines(self) -> list[str]:
        """The first says what it is. An occupant has one more for each thing that it needs to know."""
        return self.text.split("\n")


@dataclass(frozen=True)
class Change:
    kind: str  # added, changed or ended
    item: Item
    was: Item | None = None


def digest(items: Sequence[Item]) -> str:
    """Equal for two lists only if they say the same, in whatever order."""
    return hashlib.sha256(repr(sorted(map(repr, items))).encode()).hexdigest()


def changes(before: Sequence[Item], after: Sequence[Item]) -> list[Change]:
    old, still = {item.key: item for item in before}, {item.key for item in after}
    differing = [item for item in after if old.get(item.key) != item]
    return [
        *(Change("changed", item, old[item.key]) if item.key in old else Change("added", item) for item in differing),
        *(Change("ended", item) for item in before if item.key not in still),
    ]
