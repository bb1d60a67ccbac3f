"""The signal plant as the railroad describes it. None always means that the railroad has not said."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from rulebook.errors import BadInput


class Indication(StrEnum):
    """From the most restrictive to the least."""

    STOP = "stop"
    RESTRICTED_SPEED = "restricted_speed"
    APPROACH = "approach"
    PROCEED = "proceed"

    @property
    def rank(self) -> int:
        return list(Indication).index(self)

    @property
    def label(self) -> str:
        return self.replace("_", " ")


class ElementKind(StrEnum):
    INDUCTOR = "inductor"
    TRIP_ARM = "trip_arm"
    STRAP_IRON = "strap_iron"


class SpringLayout(StrEnum):
    """What a train leaves through a spring switch, and onto what (236.14)."""

    ONE_DIRECTION = "one_direction"  # A siding, onto a main that is signaled one way.
    EITHER_DIRECTION = "either_direction"  # A siding, onto a main that is signaled both ways.
    REVERSE_MAIN = "reverse_main"  # The reverse main of double track, onto single track.


@dataclass(frozen=True)
class Signal:
    id: int
    name: str
    track_id: int
    position: int
    direction: str  # Of the movements that it governs.
    approach_mph: int | None = None  # The most that a train may pass it at while the next signal is at stop.
    braking_feet: int | None = None  # The stopping distance from here, where grade makes the table's wrong.


@dataclass(frozen=True)
class TrackCircuit:
    id: int
    name: str
    track_id: int
    low: int
    high: int


@dataclass(frozen=True)
class RoadwayElement:
    id: int
    name: str
    kind: str
    track_id: int
    position: int
    signal_id: int | None = None


@dataclass(frozen=True)
class Turnout:
    switch_id: int
    turnout_mph: int | None = None
    shunt_fouling: bool | None = None
    # At a spring switch: the least restrictive indication that its leaving signal can give in each case.
    spring_layout: str = ""
    when_block_occupied: str = ""
    when_train_opposing: str = ""
    when_train_approaching: str = ""
    detection_feet: int | None = None  # How far in approach of the approach signal a train is detected.
    time_locking: bool | None = None  # Approach locking counts too.


@dataclass(frozen=True)
class BrakingDistance:
    name: str
    from_mph: int
    feet: int
    to_mph: int | None = None  # None is to a stop.
    direction: str = ""  # Empty is both.


@dataclass(frozen=True)
class Aspect:
    name: str
    indication: str
    lights: str = ""
    mph: int | None = None
    lamp_out: str = ""  # The least restrictive aspect that a failed lamp can leave, or DARK.
    marker: str = ""  # A plate or other appurtenance that qualifies it.
    marker_missing: str = ""
    effective_on: date | None = None
    filed_on: date | None = None


@dataclass(frozen=True)
class Tolerance:
    kind: str
    min_height_inches: Decimal
    max_height_inches: Decimal
    min_distance_inches: Decimal
    max_distance_inches: Decimal


@dataclass(frozen=True)
class Plant:
    """What is in service on one subdivision."""

    signals: tuple[Signal, ...] = ()
    circuits: tuple[TrackCircuit, ...] = ()
    elements: tuple[RoadwayElement, ...] = ()
    turnouts: tuple[Turnout, ...] = ()
    braking: tuple[BrakingDistance, ...] = ()
    signals_beyond: tuple[Signal, ...] = ()  # Those of the subdivisions that join it, where blocks are to be followed.


DARK = "dark"
_HEAD = r"(?:flashing )?(?:red|yellow|lunar|green|dark|horizontal|diagonal|vertical)"


def lights(text: str) -> str:
    """`Red / flashing yellow` is kept as `red over flashing yellow`."""
    heads = [" ".join(head.split()) for head in re.split(r"/|\bover\b", text.lower())]
    if len(heads) > 4 or not all(re.fullmatch(_HEAD, head) for head in heads):
        words = "red, yellow, lunar, green, dark, horizontal, diagonal or vertical"
        raise BadInput("", f'"{text}" is not up to four heads such as "red over flashing yellow". Each is {words}.')
    return " over ".join(heads)


def inches(text: str) -> Decimal:
    """`2.5`, `3/8` or `2 1/2`, exactly."""
    text = text.strip().removesuffix('"').removesuffix("in").strip()
    if re.fullmatch(r"-?(\d{1,3}([.,]\d{1,6})?|\.\d{1,6})", text, re.ASCII):
        return Decimal(text.replace(",", "."))
    match = re.fullmatch(r"(-?)(?:(\d{1,3})[ -])?(\d\d?)/(2|4|8|16|32|64)", text, re.ASCII)
    # "21/2" is more likely a "2 1/2" that lost its space than ten and a half.
    if not match or int(match[3]) >= int(match[4]):
        raise BadInput("", f'"{text}" is not a number of inches such as 2.5, 3/8 or 2 1/2.')
    return (int(match[2] or 0) + Decimal(match[3]) / int(match[4])) * (-1 if match[1] else 1)


def figure(number: Decimal | int) -> str:
    """`10,000`, `0.375`: never rounded, since the last digit may be the one that fails."""
    return f"{Decimal(number).normalize():,f}"
