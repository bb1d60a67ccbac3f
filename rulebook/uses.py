"""A use of track as the conflict rules see it: who has it, where, and on what terms."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from rulebook import limits as limit_rules
from rulebook.limits import Limit
from rulebook.territory import Span, Switch, Territory


class Kind(StrEnum):
    TRACK_WARRANT = "track_warrant"
    TRACK_AND_TIME = "track_and_time"
    FOUL_TIME = "foul_time"

    @property
    def title_case(self) -> str:
        return self.replace("_", " ").capitalize()


class Basis(StrEnum):
    """The exceptions that let two holders have the same track."""

    JOINT = "joint"
    BEHIND = "behind"
    RADIO_BLOCKING = "radio_blocking"
    AFTER_ARRIVAL = "after_arrival"
    RELIEF = "relief"
    COORDINATION = "coordination"
    LAP = "lap"  # No exception at all: it was given on paper, and is recorded because it is a fact.


@dataclass(frozen=True)
class Party:
    id: int
    name: str = field(compare=False)  # A train's name or a username.
    title: str = field(compare=False)  # As said on the radio.
    is_train: bool = field(compare=False)


@dataclass(frozen=True)
class Range:
    """Between two named points of a subdivision, on any of its tracks."""

    subdivision_id: int
    low: int
    high: int
    first: str
    last: str

    def on(self, span: Span) -> Span | None:
        return span.between(self.low, self.high) if span.subdivision_id == self.subdivision_id else None


@dataclass(frozen=True)
class Joint:
    party: Party
    range: Range


@dataclass(frozen=True)
class Arrival:
    train: Party
    at: Range


@dataclass(frozen=True)
class Speed:
    mph: int
    range: Range


@dataclass(frozen=True)
class Terms:
    joint: tuple[Joint, ...] = ()
    behind: tuple[Party, ...] = ()
    after_arrival: Arrival | None = None
    may_leave_reversed: tuple[int, ...] = ()
    speeds: tuple[Speed, ...] = ()
    instructions: tuple[str, ...] = ()
    out_of_service_permission: Party | None = None


@dataclass(frozen=True)
class Use:
    claim_id: int
    kind: str
    title: str
    holder: Party
    limits: tuple[Limit, ...]
    terms: Terms = Terms()
    follows: Mapping[int, Basis] = field(default_factory=dict)  # The claims that this one waits on.
    is_in_old_number: bool = False  # It was given to this train under another engine number.
    continues: int = 0  # The claim of an earlier CTC listing, if this one only changes its route.

    @property
    def since(self) -> int:
        """The claim that it began as. Claims are numbered in order."""
        return self.continues or self.claim_id

    @property
    def spans(self) -> list[Span]:
        return limit_rules.spans(self.limits)

    @property
    def is_authority(self) -> bool:
        return self.kind in tuple(Kind)

    @property
    def proceeds(self) -> list[Limit]:
        return [limit for limit in self.limits if limit.proceeds]


@dataclass(frozen=True)
class Meeting:
    """Where a limit of one use laps a limit of another: on a stretch of track, or at a switch."""

    mine: Limit
    theirs: Limit
    span: Span
    switch: Switch | None = None


def meetings(territory: Territory, mine: Use, theirs: Use) -> list[Meeting]:
    found = []
    for limit in mine.limits:
        fouled = territory.switches_fouled(limit.span)
        for other in theirs.limits:
            if common := limit.span.overlap(other.span):
                found.append(Meeting(limit, other, common))
            for switch in fouled:
                if switch.fouled_by(other.span):
                    zone = next(zone for zone in switch.zones if zone.overlap(limit.span))
                    found.append(Meeting(limit, other, zone, switch))
    return found
