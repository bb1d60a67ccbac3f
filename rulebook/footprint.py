"""Which track a place or a stretch touches, and what lies next along it, through switches and junctions."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from rulebook.territory import Leg, Span, Switch, SwitchKind, Territory, merged

K = TypeVar("K", bound=Hashable)


def switches_entered(territory: Territory, span: Span) -> list[Switch]:
    """A point is in a switch anywhere from its points to its clearance point. A stretch must run into it."""
    touched = territory.subdivisions[span.subdivision_id].switches_touched(span)
    return touched if span.low == span.high else [each for each in touched if each.fouled_by(span)]


def of(territory: Territory, spans: Iterable[Span]) -> list[Span]:
    """The track that something at these places is on: whatever is inside a switch is on both of its legs.

    So is a stretch that starts at a junction. One that only runs between a siding's switches is not on the main.
    """
    spans = list(spans)
    touched = (each for span in spans for each in territory.subdivisions[span.subdivision_id].switches_touched(span))
    junctions = [each for each in touched if len({zone.subdivision_id for zone in each.zones}) > 1]
    spans += [zone for each in junctions for zone in each.zones]
    return merged(
        [*spans, *(zone for span in spans for each in switches_entered(territory, span) for zone in each.zones)]
    )


def around(territory: Territory, spans: Iterable[Span]) -> list[Span]:
    """All the track from which something could reach these places, or they it. It is what to search."""
    spans = list(spans)
    touched = (each for span in spans for each in territory.subdivisions[span.subdivision_id].switches_touched(span))
    return merged([*spans, *(zone for switch in touched for zone in switch.zones)])


def within(territory: Territory, spans: Iterable[Span], distance: int) -> list[Span]:
    """These places, and this far either side of them on every track of their subdivision, and into any junction."""
    wider = (
        track.span(span.low - distance, span.high + distance)
        for span in of(territory, spans)
        for track in territory.subdivisions[span.subdivision_id].tracks
        if any(whole.touches(track.span(span.low - distance, span.high + distance)) for whole in track.spans)
    )
    return merged(wider)


def reached(territory: Territory, thing: Iterable[Span], occupied: Iterable[Span]) -> list[Span]:
    """The stretches of `occupied` that a restriction or a hazard bears on. Touching counts."""
    covered = of(territory, thing)
    return [span for span in occupied if any(span.touches(each) for each in covered)]


def shared(territory: Territory, mine: Iterable[Span], theirs: Iterable[Span]) -> list[Span]:
    """The part of `mine` that both are on. Limits that only touch share nothing, unless they meet inside a switch."""
    theirs = list(theirs)
    found: list[Span] = []
    for span in mine:
        found += filter(None, (span.overlap(other) for other in theirs))
        for switch in territory.switches_fouled(span):
            if any(map(switch.fouled_by, theirs)):
                found += filter(None, (span.overlap(zone) for zone in switch.zones))
    return merged(found)


def overlap(territory: Territory, one: Iterable[Span], other: Iterable[Span]) -> bool:
    """Whether they do more than touch. A point overlaps a stretch that it is inside, and a switch that it is in."""
    one, other = list(one), list(other)
    if any(a.track_id == b.track_id and a.low < b.high and b.low < a.high for a in one for b in other):
        return True
    entered = {switch.id for span in one for switch in switches_entered(territory, span)}
    return any(switch.id in entered for span in other for switch in switches_entered(territory, span))


def next_along(
    territory: Territory, thing: Iterable[Span], occupied: Mapping[K, Sequence[Span]], *, not_past: Sequence[Span] = ()
) -> set[K]:
    """Whoever is on this track, and the nearest beyond it on every route that leads here, however far off.

    No route is followed into `not_past`: a movement that has overrun is not going back the way that it came.
    """
    covered = of(territory, thing)
    found = {key for key, spans in occupied.items() if any(each.touches(span) for each in covered for span in spans)}
    beyond = [(span, key) for key, spans in occupied.items() if key not in found for span in spans]
    ways = [(span, start, rising) for span in covered for start, rising in ((span.low, True), (span.high, False))]
    walked = set()
    while ways:
        on, start, rising = ways.pop()
        if (on.track_id, start, rising) in walked or (ahead := _to_the_end(territory, on, start, rising)) is None:
            continue
        walked.add((on.track_id, start, rising))
        met = [(_nearest(span, start, rising), key) for span, key in beyond if span.touches(ahead)]
        barriers = [_nearest(span, start, rising) for span in not_past if span.overlap(ahead)]
        stop = (min if rising else max)([*barriers, *(position for position, _ in met)], default=None)
        found.update(key for position, key in met if position == stop)
        clear = ahead if stop is None else ahead.between(*sorted((start, stop)))
        ways += _turnings(territory, clear, rising, runs_out=stop is None)
    return found


def _nearest(span: Span, start: int, rising: bool) -> int:
    return max(span.low, start) if rising else min(span.high, start)


def _to_the_end(territory: Territory, on: Span, start: int, rising: bool) -> Span | None:
    whole = next((each for each in territory.tracks[on.track_id].spans if each.low <= start <= each.high), None)
    return whole and (whole.between(start, whole.high) if rising else whole.between(whole.low, start))


def _turnings(territory: Territory, clear: Span, rising: bool, *, runs_out: bool) -> Iterator[tuple[Span, int, bool]]:
    """The other tracks that a movement can take from this stretch: at a facing switch, or where its own track ends."""
    end = clear.high if rising else clear.low
    for switch in territory.subdivisions[clear.subdivision_id].switches_touched(clear):
        leg = switch.leg_on(clear.track_id)
        if leg is None or switch.kind == SwitchKind.DIAMOND:
            continue
        if is_facing(leg, rising) or (runs_out and leg.zone.low <= end <= leg.zone.high):
            for other in (each for each in switch.legs if each is not leg):
                onward = onward_from(leg, other, rising)
                yield other.zone, other.zone.low if onward else other.zone.high, onward


def is_facing(leg: Leg, rising: bool) -> bool:
    return (leg.clearance > leg.points) == rising


def onward_from(leg: Leg, other: Leg, rising: bool) -> bool:
    """Whether mileposts rise for a movement that has gone from one leg to the other. Only a junction can turn them."""
    if other.zone.subdivision_id == leg.zone.subdivision_id:
        return rising
    return (other.clearance > other.points) == is_facing(leg, rising)
