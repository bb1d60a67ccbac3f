"""What is asked for, in the words that it was asked in."""

from dataclasses import dataclass, field
from datetime import datetime

from rulebook.errors import inside
from rulebook.limits import LimitRequest
from rulebook.releases import Position
from rulebook.territory import Territory
from rulebook.uses import Kind


@dataclass(frozen=True)
class Between:
    """Two points. The subdivision is needed only where the authority is on several that both have them."""

    first: str
    last: str
    subdivision: str = ""
    track: str = ""


@dataclass(frozen=True)
class LeftBehind:
    where: Between
    text: str = ""
    mph: int | None = None


@dataclass(frozen=True)
class Statements:
    """What a holder says on giving up track (6.3, 14.7)."""

    switches: tuple[tuple[str, Position], ...] | None = None  # None is "not stated"; empty is "none handled".
    shared: str = ""
    train_complete: str = ""
    left_at: str = ""  # Where it left controlled track, if short of its last point (14.3.1).
    equipment_left: tuple[LeftBehind, ...] = ()
    restrictions_left: tuple[LeftBehind, ...] = ()
    on_paper_at: datetime | None = None  # When it was said, if the dispatcher took it on paper during an outage.


@dataclass(frozen=True)
class AfterArrival:
    train: str
    at: str
    stopped: bool = False


@dataclass(frozen=True)
class Draft:
    kind: Kind
    holder: str
    limits: tuple[LimitRequest, ...]
    at_last_point: str = ""
    until: datetime | None = None
    voids: int | None = None
    location: str = ""
    statements: Statements = field(default_factory=Statements)
    joint_with: tuple[tuple[str, Between], ...] = ()
    behind: tuple[str, ...] = ()
    after_arrival: AfterArrival | None = None
    blocks_applied: bool = False
    may_leave_reversed: tuple[str, ...] = ()
    out_of_service_permission: str = ""
    speeds: tuple[tuple[int, Between], ...] = ()
    instructions: tuple[str, ...] = ()
    electronic: bool = False
    will_not_leave: bool = False
    location_track: str = ""


def subdivision_ids(territory: Territory, limits: tuple[LimitRequest, ...]) -> list[int]:
    ids = []
    for index, limit in enumerate(limits):
        with inside(f"limits[{index}]"):
            ids.append(territory.subdivision(limit.subdivision).id)
    return ids
