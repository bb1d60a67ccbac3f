"""Where a caller means: a crossing by its DOT number or id, or any milepost."""

from dataclasses import dataclass

from rulebook import dot_numbers, names
from rulebook.errors import BadInput, inside
from rulebook.mileposts import PER_MILE
from rulebook.territory import Crossing, Subdivision, Territory

# The inventory gives hundredths of a mile, and a caller gives tenths.
_ROUNDING = PER_MILE // 20


@dataclass(frozen=True)
class Place:
    subdivision: Subdivision
    position: int
    crossing: Crossing | None  # None where the territory lists none there.


@dataclass(frozen=True)
class Whereabouts:
    """As given. More than one way of saying it may be used, if they agree."""

    dot_number: str = ""
    crossing_id: int | None = None
    subdivision: str = ""
    mp: str = ""


def locate(territory: Territory, given: Whereabouts, highway: str = "") -> Place:
    listed = _listed(territory, given)
    if listed is None and not (given.subdivision or given.mp):
        raise BadInput("crossing", "Give the crossing's DOT number, or a subdivision and milepost.")
    if listed is None and not (given.subdivision and given.mp):
        raise BadInput("mp" if given.subdivision else "subdivision", "Give both the subdivision and the milepost.")
    subdivision = listed.subdivision if listed and not given.subdivision else territory.subdivision(given.subdivision)
    position = listed.position if listed and not given.mp else _position(subdivision, given.mp)
    if listed is None:
        return _at_milepost(subdivision, position, highway)
    if (subdivision.id, position) != (listed.subdivision.id, listed.position):
        actual = f"{listed.subdivision.scale.named(listed.position)} on {listed.subdivision.name}"
        raise BadInput("mp", f"That crossing is at {actual}. Give the crossing or the milepost, not both.")
    return listed


def _at_milepost(subdivision: Subdivision, position: int, highway: str) -> Place:
    """A milepost means the one crossing that is there or rounds to it, unless the caller named another street."""
    there = [each for each in subdivision.crossings if each.position == position]
    near = [each for each in subdivision.crossings if abs(each.position - position) <= _ROUNDING]
    meant = there or [each for each in near if names.key(highway) in names.key(each.name)]
    return Place(subdivision, meant[0].position, meant[0]) if len(meant) == 1 else Place(subdivision, position, None)


def _listed(territory: Territory, given: Whereabouts) -> Place | None:
    if not given.dot_number and given.crossing_id is None:
        return None
    with inside("crossing"):
        number = dot_numbers.parse(given.dot_number) if given.dot_number else None
    for subdivision in territory.subdivisions.values():
        for crossing in subdivision.crossings:
            if number in (None, crossing.dot_number) and given.crossing_id in (None, crossing.id):
                return Place(subdivision, crossing.position, crossing)
    which = names.listed(filter(None, [number and f"DOT number {number}", "that id" if given.crossing_id else None]))
    detail = f"No crossing on this railroad has {which}. Report it by subdivision and milepost."
    raise BadInput("crossing" if number else "crossing_id", detail)


def _position(subdivision: Subdivision, mp: str) -> int:
    with inside("mp"):
        position = subdivision.scale.position(mp)
    if not subdivision.low <= position <= subdivision.high:
        ends = f"{subdivision.scale.named(subdivision.low)} to {subdivision.scale.named(subdivision.high)}"
        raise BadInput("mp", f"{subdivision.name} runs from {ends}.")
    return position


def on_track(subdivision: Subdivision, position: int) -> int:
    """The nearest position that has track, so that a gap in the territory's files cannot turn a report away."""
    nearest = [min(max(position, span.low), span.high) for track in subdivision.tracks for span in track.spans]
    return min(nearest, key=lambda each: abs(each - position), default=position)


def track_mph(subdivision: Subdivision, position: int) -> int | None:
    """The highest speed of any track there, or None unless every one of them has a speed."""
    speeds = [
        stretch.max_mph or 0
        for track in subdivision.tracks
        for stretch in track.stretches
        if stretch.low <= position <= stretch.high
    ]
    return max(speeds) if speeds and all(speeds) else None
