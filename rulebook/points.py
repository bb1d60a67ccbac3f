"""What a named point means (14.2)."""

from dataclasses import dataclass

from rulebook import mileposts, names
from rulebook.errors import BadInput, Refusal, inside
from rulebook.territory import Station, Subdivision, Switch, SwitchKind, Track


@dataclass(frozen=True)
class Mark:
    """One position, under a name that means it whichever way one is going."""

    name: str
    position: int


@dataclass(frozen=True)
class Point:
    """A place that may have length: limits stop at its near side and start from its far side."""

    name: str
    low: Mark
    high: Mark
    siding_id: int | None = None
    switch: Switch | None = None

    def near(self, rising: bool) -> Mark:
        return self.low if rising else self.high

    def far(self, rising: bool) -> Mark:
        return self.high if rising else self.low


def resolve(subdivision: Subdivision, text: str, *, track: Track | None = None, field: str = "") -> Point:
    """Look up a station, switch, control point or milepost. With a track, a switch must lie on it."""
    with inside(field):
        if station := names.find(text, subdivision.stations):
            return _station(subdivision, station)
        if switch := names.find(text, subdivision.switches):
            return _switch(subdivision, switch, track)
        if control_point := names.find(text, subdivision.control_points):
            return _between(subdivision, control_point.name, control_point.low, control_point.high)
        if not mileposts.is_milepost(text):
            nearest = names.nearest(text, subdivision.place_names)
            raise BadInput("", f'There is no point named "{text}" on {subdivision.name}.', nearest)
        position = subdivision.scale.position(text)
    point = at(subdivision, position)
    if not subdivision.low <= position <= subdivision.high:
        ends = f"{subdivision.scale.named(subdivision.low)} to {subdivision.scale.named(subdivision.high)}"
        raise Refusal("off_the_track", "14.2", f"{point.name} is not on {subdivision.name}, which runs from {ends}.")
    return point


def at(subdivision: Subdivision, position: int) -> Point:
    return _between(subdivision, subdivision.scale.named(position), position, position)


def _between(subdivision: Subdivision, name: str, low: int, high: int, switch: Switch | None = None) -> Point:
    if low == high:
        return Point(name, Mark(name, low), Mark(name, low), switch=switch)
    named = subdivision.scale.named
    return Point(name, Mark(named(low), low), Mark(named(high), high), switch=switch)


def _station(subdivision: Subdivision, station: Station) -> Point:
    joins = subdivision.siding_switches(station.siding_id) if station.siding_id else []
    if not joins:
        return _between(subdivision, station.name, station.position, station.position)
    low, high = (Mark(switch.name, leg.clearance) for switch, leg in (joins[0], joins[-1]))
    return Point(station.name, low, high, siding_id=station.siding_id)


def _switch(subdivision: Subdivision, switch: Switch, track: Track | None) -> Point:
    here = next(leg for leg in switch.legs if leg.zone.subdivision_id == subdivision.id)
    leg = switch.leg_on(track.id) if track else here
    if leg is None:
        assert track is not None
        raise BadInput("", f"{switch.name} is not on {track.name}.", subdivision.scale.named(here.clearance))
    if switch.kind == SwitchKind.DIAMOND:
        return _between(subdivision, switch.name, leg.zone.low, leg.zone.high, switch)
    return _between(subdivision, switch.name, leg.clearance, leg.clearance, switch)


def rising(first: Point, last: Point) -> bool:
    """Whether mileposts rise from the first point to the last."""
    up = first.high.position <= last.low.position
    down = last.high.position <= first.low.position
    if up == down:
        if first.name == last.name or up:
            raise Refusal("no_length", "14.2", f"There is no track between {first.name} and {last.name}.")
        detail = f"{first.name} and {last.name} lie one inside the other. Name switches or mileposts."
        raise Refusal("no_length", "14.2", detail)
    return up
