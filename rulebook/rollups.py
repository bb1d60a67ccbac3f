"""Releasing part of an authority (14.3)."""

from collections.abc import Sequence
from dataclasses import replace

from rulebook import limits as limit_rules
from rulebook import names, points
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit
from rulebook.points import Mark
from rulebook.territory import Span, Territory


def release(
    territory: Territory, limits: Sequence[Limit], *, track: str, first: str, last: str, subdivision: str = ""
) -> tuple[Span, tuple[Limit, ...]]:
    """The track given up, and the limits that remain."""
    if any(limit.control_point for limit in limits):
        raise Refusal("not_an_outer_end", "20.4", "Foul time in a control point is released whole.")
    span, low, high = _named(territory, limits, track, first, last, subdivision)
    if span.without(limit_rules.spans(limits)):
        raise Refusal("not_held", "14.3", f"{territory.describe(span)} is not all within the limits as they stand.")
    remaining: list[Limit] = []
    leads_on = False  # An unspoken siding stays so only while it is whole, and "clear main" is still said before it.
    for limit in limits:
        rest = limit.span.without([span])
        if rest != [limit.span]:
            _require_rear(limit, rest, span, earlier=remaining)
        if rest:
            cut = _cut(limit, rest[0], low, high)
            remaining.append(cut if leads_on and cut == limit else replace(cut, implied=False))
        leads_on = bool(rest and remaining[-1].at_last_point)
    if not remaining:
        raise Refusal("nothing_left", "14.10", "That is all of the authority. Release it whole.")
    if _in_the_middle(territory, span, limit_rules.spans(remaining)):
        raise _middle()
    return span, tuple(remaining)


def _named(
    territory: Territory, limits: Sequence[Limit], track_name: str, first: str, last: str, subdivision_name: str
) -> tuple[Span, Mark, Mark]:
    held = [territory.tracks[track_id] for track_id in dict.fromkeys(limit.span.track_id for limit in limits)]
    if subdivision_name:
        held = [track for track in held if track.subdivision_id == territory.subdivision(subdivision_name).id]
    tracks = [track for track in held if names.key(track.name) == names.key(track_name)]
    if not tracks:
        raise BadInput("track", f'The limits are not on "{track_name}".', held[0].name if held else None)
    found, errors = [], []
    for track in tracks:
        subdivision = territory.subdivisions[track.subdivision_id]
        try:
            one = points.resolve(subdivision, first, track=track, field="from")
            other = points.resolve(subdivision, last, track=track, field="to")
            rising = points.rising(one, other)
        except (BadInput, Refusal) as error:
            errors.append(error)
            continue
        low, high = sorted((one.far(rising), other.near(rising)), key=lambda mark: mark.position)
        found.append((track.span(low.position, high.position), low, high))
    if not found:
        raise errors[0]
    within = [each for each in found if not each[0].without(limit_rules.spans(limits))] or found[:1]
    if len(within) > 1:
        raise BadInput("subdivision", "Those points are on more than one subdivision of the limits. Say which.")
    if within[0][0].low == within[0][0].high:
        raise Refusal("no_length", "14.2", f"There is no track between {first} and {last}.")
    return within[0]


def _require_rear(limit: Limit, rest: Sequence[Span], released: Span, *, earlier: Sequence[Limit]) -> None:
    if limit.proceeds:
        rear = next((each for each in earlier if each.proceeds), limit)
        if rear is not limit or not released.low <= limit.start <= released.high:
            raise Refusal("not_from_the_rear", "14.3", f"A proceed is released from its rear, which is {rear.first}.")
    if len(rest) > 1:
        raise _middle()


def _middle() -> Refusal:
    return Refusal("not_an_outer_end", "14.3", "Track is released from an outer end of the limits, never the middle.")


def _cut(limit: Limit, rest: Span, low: Mark, high: Mark) -> Limit:
    if rest == limit.span:
        return limit
    lost_low_end = rest.low > limit.span.low
    name = high.name if lost_low_end else low.name
    if lost_low_end == limit.rising:
        return replace(limit, span=rest, first=name)
    return replace(limit, span=rest, last=name, at_last_point="", exit_switch_id=None)


def _in_the_middle(territory: Territory, released: Span, remaining: Sequence[Span]) -> bool:
    """Whether the holder would keep track at both ends, straight on or, at one of them, through a switch."""
    ends = [released.between(position, position) for position in (released.low, released.high)]
    straight = [any(span.touches(end) for span in remaining) for end in ends]
    elsewhere = [span for span in remaining if span.track_id != released.track_id]
    switches = [each for each in territory.switches_fouled(released) if any(map(each.fouled_by, elsewhere))]
    joined = [on or any(switch.touched_by(end) for switch in switches) for on, end in zip(straight, ends, strict=True)]
    return all(joined) and any(straight)
