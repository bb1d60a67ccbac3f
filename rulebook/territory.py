"""The railroad as the rules see it. Every number is a position (see mileposts)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from rulebook import names
from rulebook.mileposts import Scale

OPPOSITE = {"north": "south", "south": "north", "east": "west", "west": "east"}


class Method(StrEnum):
    TWC = "TWC"
    CTC = "CTC"
    YARD_LIMITS = "yard_limits"
    NON_CONTROLLED = "non_controlled"


class TrackKind(StrEnum):
    MAIN = "main"
    SIDING = "siding"
    AUXILIARY = "auxiliary"


class SwitchKind(StrEnum):
    HAND = "hand"
    SPRING = "spring"
    DUAL_CONTROL = "dual_control"
    AUTOMATIC = "automatic"
    DIAMOND = "diamond"


@dataclass(frozen=True, order=True)
class Span:
    """A stretch of one track, from its low position to its high one."""

    subdivision_id: int
    track_id: int
    low: int
    high: int

    def between(self, low: int, high: int) -> "Span":
        return Span(self.subdivision_id, self.track_id, low, high)

    def overlap(self, other: "Span") -> "Span | None":
        """The track common to both. Spans that only touch have none."""
        low, high = max(self.low, other.low), min(self.high, other.high)
        return self.between(low, high) if self.track_id == other.track_id and low < high else None

    def touches(self, other: "Span") -> bool:
        return self.track_id == other.track_id and self.low <= other.high and other.low <= self.high

    def without(self, others: Iterable["Span"]) -> list["Span"]:
        left = [self]
        for other in others:
            left = [part for span in left for part in span._cut(other)]
        return left

    def _cut(self, other: "Span") -> list["Span"]:
        if not self.overlap(other):
            return [self]
        parts = (self.between(self.low, other.low), self.between(other.high, self.high))
        return [part for part in parts if part.low < part.high]


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same track as the fewest spans."""
    result: list[Span] = []
    for span in sorted(spans):
        if result and result[-1].touches(span):
            result[-1] = span.between(result[-1].low, max(result[-1].high, span.high))
        else:
            result.append(span)
    return result


@dataclass(frozen=True)
class Stretch:
    low: int
    high: int
    method: Method
    signaled: bool
    max_mph: int | None


@dataclass(frozen=True)
class Track:
    id: int
    subdivision_id: int
    name: str
    kind: TrackKind
    stretches: tuple[Stretch, ...]

    def span(self, one_end: int, other_end: int) -> Span:
        return Span(self.subdivision_id, self.id, min(one_end, other_end), max(one_end, other_end))

    @property
    def spans(self) -> list[Span]:
        return merged(self.span(stretch.low, stretch.high) for stretch in self.stretches)

    def under(self, span: Span) -> list[Stretch]:
        return [stretch for stretch in self.stretches if stretch.low < span.high and span.low < stretch.high]


@dataclass(frozen=True)
class Leg:
    """One route through a switch. `zone` is the part that fouls the other route."""

    zone: Span
    points: int
    clearance: int

    @classmethod
    def on(cls, track: Track, kind: SwitchKind, points: int, clearance: int) -> "Leg":
        # A diamond is fouled from either side, so its clearance distance is laid off both ways.
        other_end = max(0, 2 * points - clearance) if kind == SwitchKind.DIAMOND else points
        return cls(track.span(other_end, clearance), points, clearance)

    @property
    def beyond(self) -> Span:
        """The track just past the clearance point."""
        return self.zone.between(*sorted((self.clearance, 2 * self.clearance - self.points)))


@dataclass(frozen=True)
class Switch:
    id: int
    subdivision_id: int
    name: str
    kind: SwitchKind
    legs: tuple[Leg, ...]
    control_point: str = ""

    def leg_on(self, track_id: int) -> Leg | None:
        return next((leg for leg in self.legs if leg.zone.track_id == track_id), None)

    def fouled_by(self, span: Span) -> bool:
        return any(leg.zone.overlap(span) for leg in self.legs)

    def touched_by(self, span: Span) -> bool:
        return any(leg.zone.touches(span) for leg in self.legs)

    @property
    def zones(self) -> list[Span]:
        return [leg.zone for leg in self.legs]


@dataclass(frozen=True)
class ControlPoint:
    name: str
    switches: tuple[Switch, ...]
    low: int
    high: int


@dataclass(frozen=True)
class Station:
    name: str
    position: int
    siding_id: int | None = None


@dataclass(frozen=True)
class Crossing:
    id: int
    name: str
    position: int
    dot_number: str = ""


@dataclass(frozen=True)
class Subdivision:
    id: int
    name: str
    scale: Scale
    low: int
    high: int
    increasing: str
    time_zone: str
    radio_blocking: bool
    tracks: tuple[Track, ...]
    stations: tuple[Station, ...]
    switches: tuple[Switch, ...]  # Includes a junction switch that another subdivision owns.
    crossings: tuple[Crossing, ...] = ()

    def track(self, name: str) -> Track:
        return names.pick(name, self.tracks, what=f"track on {self.name}", field="track")

    def labelled(self, low: int, high: int) -> dict[str, Any]:
        """A stretch, for records. Where mileposts jump they do not say what lies between, so positions go with them."""
        ends = {"subdivision": self.name, "from_mp": self.scale.label(low), "to_mp": self.scale.label(high)}
        return ends | ({"positions": [low, high]} if self.scale.equations else {})

    def direction(self, rising: bool) -> str:
        return self.increasing if rising else OPPOSITE[self.increasing]

    def siding_switches(self, siding_id: int) -> list[tuple[Switch, Leg]]:
        """The switches that join a siding to a main track, low to high, each with its leg on that main."""
        mains = {track.id for track in self.tracks if track.kind == TrackKind.MAIN}
        joins = [
            (switch, leg)
            for switch in self.switches
            if switch.leg_on(siding_id) and switch.kind != SwitchKind.DIAMOND
            for leg in switch.legs
            if leg.zone.track_id in mains and leg.zone.track_id != siding_id
        ]
        return sorted(joins, key=lambda join: join[1].clearance)

    def switches_touched(self, span: Span) -> list[Switch]:
        zones = self._zones.get(span.track_id, ())
        return list({each.id: each for low, high, each in zones if low <= span.high and span.low <= high}.values())

    @cached_property
    def _zones(self) -> dict[int, list[tuple[int, int, Switch]]]:
        by_track = defaultdict(list)
        for switch in self.switches:
            for zone in switch.zones:
                by_track[zone.track_id].append((zone.low, zone.high, switch))
        return by_track

    @property
    def place_names(self) -> list[str]:
        places: list[names.Named] = [*self.stations, *self.control_points, *self.switches]
        return [place.name for place in places]

    @cached_property
    def control_points(self) -> tuple[ControlPoint, ...]:
        """A dual-control switch that belongs to no named control point is one by itself."""
        groups: dict[str, list[Switch]] = {}
        for switch in self.switches:
            if switch.control_point or switch.kind == SwitchKind.DUAL_CONTROL:
                groups.setdefault(switch.control_point or switch.name, []).append(switch)
        points = []
        for name, switches in groups.items():
            zones = [zone for switch in switches for zone in switch.zones if zone.subdivision_id == self.id]
            points.append(ControlPoint(name, tuple(switches), min(z.low for z in zones), max(z.high for z in zones)))
        return tuple(points)


class Territory:
    def __init__(self, subdivisions: Iterable[Subdivision]) -> None:
        self.subdivisions = {subdivision.id: subdivision for subdivision in subdivisions}
        self.tracks = {track.id: track for sub in self.subdivisions.values() for track in sub.tracks}
        self.switches = {switch.id: switch for sub in self.subdivisions.values() for switch in sub.switches}
        self._by_name = {names.key(sub.name): sub for sub in self.subdivisions.values()}

    def subdivision(self, name: str) -> Subdivision:
        found = self._by_name.get(names.key(name))
        return found or names.pick(name, self.subdivisions.values(), what="subdivision", field="subdivision")

    def with_neighbours(self, subdivision_ids: Iterable[int]) -> set[int]:
        """These subdivisions, and those that share a junction with one of them."""
        ids = set(subdivision_ids)
        return ids | {z.subdivision_id for i in ids for switch in self.subdivisions[i].switches for z in switch.zones}

    def switches_fouled(self, span: Span) -> list[Switch]:
        return [each for each in self.subdivisions[span.subdivision_id].switches_touched(span) if each.fouled_by(span)]

    def stretches(self, span: Span) -> list[Stretch]:
        return self.tracks[span.track_id].under(span)

    def describe(self, span: Span) -> str:
        """`Main between MP 2 and MP 8`."""
        scale, track = self.subdivisions[span.subdivision_id].scale, self.tracks[span.track_id].name
        if span.low == span.high:
            return f"{track} at {scale.named(span.low)}"
        return f"{track} between {scale.named(span.low)} and {scale.named(span.high)}"

    def labelled(self, span: Span) -> dict[str, Any]:
        ends = self.subdivisions[span.subdivision_id].labelled(span.low, span.high)
        return ends | {"track": self.tracks[span.track_id].name}
