"""Where track flags stand (5.4, 23.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from rulebook import footprint
from rulebook.errors import BadInput
from rulebook.mileposts import PER_MILE
from rulebook.territory import Leg, Span, Switch, SwitchKind, Territory, TrackKind

IN_ADVANCE = 2 * PER_MILE


class Colour(StrEnum):
    YELLOW = "yellow"
    YELLOW_RED = "yellow_red"
    RED = "red"
    GREEN = "green"


@dataclass(frozen=True, order=True)
class Flag:
    at: Span  # Of no length.
    colour: Colour
    rising: bool  # It faces trains that move this way.
    from_above: bool  # Those trains reach the restriction at its high end. On a branch this can differ from `rising`.
    short: bool = False  # Less than two miles in advance, so the bulletin must say where.


def place(territory: Territory, spans: Sequence[Span], *, stop: bool, short: Sequence[int] = ()) -> list[Flag]:
    """Flags for a speed restriction, or for limits at which trains `stop`.

    `short` are positions where the foreman has set an advance flag closer than two miles, at most one on each side.
    """
    low, high = min(span.low for span in spans), max(span.high for span in spans)
    reach = {False: IN_ADVANCE, True: IN_ADVANCE}
    for position in short:
        outward = position > high
        distance = position - high if outward else low - position
        if not 0 < distance < IN_ADVANCE or reach[outward] != IN_ADVANCE:
            raise BadInput("short_flags", "A short flag is outside the limits and within two miles, one to a side.")
        reach[outward] = distance
    advance = Colour.YELLOW_RED if stop else Colour.YELLOW
    flags = set()
    for span in spans:
        for outward, end in ((False, span.low), (True, span.high)):
            at = span.between(end, end)
            flags.add(
                Flag(at, Colour.RED, not outward, outward) if stop else Flag(at, Colour.GREEN, outward, not outward)
            )
            start = span.low if outward else span.high
            for there, onward, cut_short in _walk(territory, span, start, end, outward, reach[outward], set()):
                if not any(there.touches(each) and each.low < there.low < each.high for each in spans):
                    flags.add(Flag(there, advance, not onward, outward, cut_short or reach[outward] < IN_ADVANCE))
    return sorted(flags)


def _walk(
    territory: Territory, on: Span, start: int, origin: int, rising: bool, distance: int, seen: set[int]
) -> Iterator[tuple[Span, bool, bool]]:
    """Go away from a restriction on every route that leads to it. Yields each end, the way it faces, and if short.

    Switches count from `start`, and the distance from `origin`: they differ only inside the restriction itself.
    """
    track, sign = territory.tracks[on.track_id], 1 if rising else -1
    whole = next((each for each in track.spans if each.low <= origin <= each.high), None)
    if whole is None:
        return
    target = origin + sign * distance
    end = min(max(target, whole.low), whole.high)
    runs_on = False
    for switch in territory.subdivisions[on.subdivision_id].switches:
        leg = switch.leg_on(track.id)
        if not leg or switch.id in seen or switch.kind == SwitchKind.DIAMOND:
            continue
        facing = footprint.is_facing(leg, rising)
        joins_at_end = end != target and leg.zone.low <= end <= leg.zone.high and not facing
        if joins_at_end or (facing and sign * start <= sign * leg.points < sign * end):
            for other in (each for each in switch.legs if each is not leg):
                runs_on |= joins_at_end
                yield from _through(territory, switch, leg, other, origin, rising, distance, seen)
    if end == target or (track.kind == TrackKind.MAIN and not runs_on and end != origin):
        yield track.span(end, end), rising, end != target


def _through(
    territory: Territory, switch: Switch, leg: Leg, other: Leg, origin: int, rising: bool, distance: int, seen: set[int]
) -> Iterator[tuple[Span, bool, bool]]:
    if territory.tracks[other.zone.track_id].kind == TrackKind.AUXILIARY:
        return
    sign = 1 if rising else -1
    is_junction = other.zone.subdivision_id != leg.zone.subdivision_id
    onward, gone = footprint.onward_from(leg, other, rising), sign * ((leg if is_junction else other).points - origin)
    left = distance - max(gone, 0)
    if left > 0:
        yield from _walk(territory, other.zone, other.points, other.points, onward, left, seen | {switch.id})
