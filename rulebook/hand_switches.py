"""Which switches a holder must give the position of (8.3, 14.7), and which a train is known to have run over."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import permutations

from rulebook import releases
from rulebook.limits import Limit
from rulebook.territory import Leg, Span, Switch, Territory
from rulebook.uses import Range, Use


def to_report(
    territory: Territory,
    giving: Sequence[Use],
    keeping: Use | None,
    *,
    others: Sequence[Use] = (),
    holder_at: Sequence[Range] = (),
) -> list[Switch]:
    """Those that `giving` answers for and `keeping` does not, unless the holder has stopped short of them.

    `others` are the holder's other authorities: a train may leave a siding that it holds under one by using another.
    """
    before = [replace(use, limits=_reached(use.limits, holder_at)) for use in giving]
    after = [keeping] if keeping else []
    due = _within_each(territory, before) - _within_each(territory, after)
    # One that another of its authorities runs right through is reported with the release of that one.
    due |= _between(territory, before, others) - _between(territory, after, others) - _within_each(territory, others)
    return sorted(due, key=lambda switch: switch.zones[0])


def run_over(territory: Territory, use: Use, given_up: Sequence[Span], *, holder_at: Sequence[Range]) -> list[Switch]:
    """Those in the track given up that a proceed ran right through. Limits to work between prove no movement."""
    if holder_at and not releases.within(holder_at, use.proceeds):
        return []
    found = []
    for limit in use.proceeds:
        there = [each for each in holder_at if releases.within([each], [limit])]
        for switch in territory.switches_fouled(limit.span):
            leg = switch.leg_on(limit.span.track_id)
            assert leg
            sign, far = (1, leg.zone.high) if limit.rising else (-1, leg.zone.low)
            short = any(min(sign * each.low, sign * each.high) < sign * far for each in there)
            if far != limit.end and not short and not leg.zone.without([limit.span]):
                found += [] if leg.zone.without(given_up) else [switch]
        if there:
            break
    return found


def _reached(limits: Sequence[Limit], holder_at: Sequence[Range]) -> tuple[Limit, ...]:
    """The limits without the part of a route that lies ahead. In doubt, the holder is as far along as it could be."""
    for index in reversed(range(len(limits))):
        limit = limits[index]
        if not limit.proceeds:
            break
        if there := [each for each in holder_at if releases.within([each], [limit])]:
            span = limit.span
            low = span.low if limit.rising else max(span.low, min(each.low for each in there))
            high = min(span.high, max(each.high for each in there)) if limit.rising else span.high
            return (*limits[:index], replace(limit, span=span.between(low, high)))
    return tuple(limits)


def _within_each(territory: Territory, uses: Iterable[Use]) -> set[Switch]:
    found = set()
    for use in uses:
        spans = [limit.span for limit in use.limits]
        allowed = filter(None, map(territory.switches.get, use.terms.may_leave_reversed))
        found |= {switch for switch in allowed if any(map(switch.fouled_by, spans))}
        found |= _joining(territory, spans, spans)
    return found


def _between(territory: Territory, uses: Iterable[Use], others: Sequence[Use]) -> set[Switch]:
    """Where a proceed begins or ends in a switch, and another authority has its other leg."""
    found = set()
    for one, other in ((a, b) for use in uses for each in others for a in use.limits for b in each.limits):
        ends = [each.span.between(end, end) for each in (one, other) if each.proceeds for end in (each.start, each.end)]
        found |= {each for each in _joining(territory, [one.span], [other.span]) if any(map(each.touched_by, ends))}
    return found


def _joining(territory: Territory, these: Sequence[Span], those: Sequence[Span]) -> set[Switch]:
    """The hand switches by which one can get from one track of these to another track of those."""

    def reaches(leg: Leg, span: Span) -> bool:
        return bool(leg.zone.overlap(span)) or span.touches(leg.zone.between(leg.points, leg.points))

    def joins(switch: Switch) -> bool:
        return any(
            mine.zone.touches(one) and theirs.zone.touches(other) and (reaches(mine, one) or reaches(theirs, other))
            for mine, theirs in permutations(switch.legs, 2)
            for one in these
            for other in those
            if one.track_id != other.track_id
        )

    if len({span.track_id for span in (*these, *those)}) < 2:
        return set()
    touched = {each for span in these for each in territory.subdivisions[span.subdivision_id].switches_touched(span)}
    return {switch for switch in touched if releases.must_be_reported(territory, switch) and joins(switch)}
