"""The kinds of on-track safety (21.4), and what their records have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from rulebook.errors import BadInput, Refusal
from rulebook.territory import Span, Territory

Facts = list[tuple[str, str]]  # A record as it reads: a label and its words, line by line.
LONGEST_TOUR = timedelta(hours=24)
_CLOCK_SLACK = timedelta(minutes=5)
_OLDEST = timedelta(days=30)


class Protection(StrEnum):
    TRACK_WARRANT = "track_warrant"
    TRACK_AND_TIME = "track_and_time"
    FOUL_TIME = "foul_time"
    FORM_B = "form_b"
    OUT_OF_SERVICE = "out_of_service"
    TRAIN_COORDINATION = "train_coordination"
    OBSTRUCTED_TRACK_FLAGS = "obstructed_track_flags"
    INACCESSIBLE_TRACK = "inaccessible_track"
    FLAG_PROTECTION = "flag_protection"
    TRAIN_APPROACH_WARNING = "train_approach_warning"
    INDIVIDUAL_TRAIN_DETECTION = "individual_train_detection"

    @property
    def label(self) -> str:
        return "Form B" if self == Protection.FORM_B else label(self)


FROM_DISPATCHER = (
    Protection.TRACK_WARRANT,
    Protection.TRACK_AND_TIME,
    Protection.FOUL_TIME,
    Protection.FORM_B,
    Protection.OUT_OF_SERVICE,
    Protection.TRAIN_COORDINATION,
)


@dataclass(frozen=True)
class Held:
    """Working limits that the dispatcher gave, which a worker holds or shares."""

    protection: Protection
    span: Span
    piece_id: int
    joint: tuple[Span, ...] = ()  # Where another holder may be too.
    proceed: tuple[Span, ...] = ()  # Where it is only authority to move one way.
    behind: tuple[str, ...] = ()  # The trains that have still to be seen going by.
    until: datetime | None = None

    def is_joint_on(self, span: Span) -> bool:
        return meets(span, self.joint)

    def is_exclusive_on(self, span: Span) -> bool:
        return not (self.behind or meets(span, self.joint + self.proceed))


@dataclass(frozen=True)
class Person:
    name: str
    qualified: bool


@dataclass(frozen=True)
class Site:
    """Where and when a record is made, and by whom."""

    territory: Territory
    span: Span
    at: datetime
    author: Person
    held: tuple[Held, ...] = ()


def label(value: str) -> str:
    return value.replace("_", " ").capitalize()


def stated(*facts: tuple[str, str]) -> Facts:
    return [(name, text) for name, text in facts if text]


def meets(span: Span, others: Sequence[Span]) -> bool:
    return any(each.overlap(span) if span.low < span.high else each.touches(span) for each in others)


def covered(span: Span, by: Sequence[Span]) -> bool:
    return not span.without(by) if span.low < span.high else any(span.touches(each) for each in by)


def require_qualified(person: Person, post: str) -> None:
    if not person.qualified:
        raise Refusal("not_qualified", "21.2", f"{person.name} is not qualified to act as {post}.")


def made_at(given: datetime | None, now: datetime) -> datetime:
    """When a record was filled in. It may have waited on a phone, but it cannot come from the future."""
    if given and not now - _OLDEST <= given <= now + _CLOCK_SLACK:
        raise BadInput("made_at", f"Give a time in the last {_OLDEST.days} days. Check the device's clock.")
    return min(given or now, now)


def require_time_limit(until: datetime | None, start: datetime, field: str = "until") -> None:
    if until and not start < until <= start + LONGEST_TOUR:
        raise BadInput(field, "Give a time in the next 24 hours.")
