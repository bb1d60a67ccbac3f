"""From limits as they are said to the track that they hold (14.2, 14.3, 20.5)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise
from typing import TypeVar

from rulebook import names, points
from rulebook.errors import BadInput, Refusal, inside
from rulebook.points import Point
from rulebook.territory import Span, Subdivision, SwitchKind, Territory, Track, TrackKind, merged

T = TypeVar("T")


class Movement(StrEnum):
    PROCEED = "proceed"
    WORK_BETWEEN = "work_between"


class AtLastPoint(StrEnum):
    HOLD_MAIN = "hold_main"
    CLEAR_MAIN = "clear_main"


@dataclass(frozen=True)
class LimitRequest:
    subdivision: str
    track: str
    first: str
    last: str
    movement: Movement = Movement.WORK_BETWEEN
    control_point: str = ""


@dataclass(frozen=True)
class Limit:
    span: Span
    movement: Movement
    rising: bool
    first: str
    last: str
    at_last_point: str = ""
    control_point: str = ""
    implied: bool = False  # It comes with the limit before it, unspoken: the siding of "clear main".
    exit_switch_id: int | None = None  # Where the holder clears the main track at the end of it.

    @property
    def proceeds(self) -> bool:
        return self.movement == Movement.PROCEED

    @property
    def start(self) -> int:
        return self.span.low if self.rising else self.span.high

    @property
    def end(self) -> int:
        return self.span.high if self.rising else self.span.low


def spans(limits: Iterable[Limit]) -> list[Span]:
    return merged(limit.span for limit in limits)


def spoken(limits: Iterable[Limit]) -> list[Limit]:
    return [limit for limit in limits if not limit.implied]


def on_each(
    territory: Territory, limits: Iterable[Limit], look_up: Callable[[Subdivision], T], subdivision: str = ""
) -> list[T]:
    """Look a name up on each subdivision of these limits, or the one named. It is an error only if it is on none."""
    ids = [territory.subdivision(subdivision).id] if subdivision else [limit.span.subdivision_id for limit in limits]
    found, errors = [], []
    for subdivision_id in dict.fromkeys(ids):
        try:
            found.append(look_up(territory.subdivisions[subdivision_id]))
        except (BadInput, Refusal) as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def resolve(territory: Territory, requests: Sequence[LimitRequest], at_last_point: str = "") -> tuple[Limit, ...]:
    last_index = last_of(requests)
    limits: list[Limit] = []
    for index, request in enumerate(requests):
        with inside(f"limits[{index}]"):
            limits += resolve_one(territory, request, at_last_point if index == last_index else "")
    return with_exit_switches(territory, limits)


def last_of(requests: Sequence[LimitRequest]) -> int:
    """The last point of a warrant is the end of its last proceed, or of its last limit if it has none."""
    proceeds = [index for index, request in enumerate(requests) if request.movement == Movement.PROCEED]
    return proceeds[-1] if proceeds else len(requests) - 1


def with_exit_switches(territory: Territory, limits: Sequence[Limit]) -> tuple[Limit, ...]:
    return (*(_with_exit_switch(territory, limit, following) for limit, following in pairwise(limits)), *limits[-1:])


def resolve_one(territory: Territory, request: LimitRequest, at_last_point: str = "") -> list[Limit]:
    subdivision = territory.subdivision(request.subdivision)
    if request.control_point:
        return _control_point(territory, subdivision, request)
    track = subdivision.track(request.track)
    first = points.resolve(subdivision, request.first, track=track, field="from")
    last = points.resolve(subdivision, request.last, track=track, field="to")
    rising = points.rising(first, last)
    span = track.span(first.far(rising).position, end_mark(last, rising, at_last_point).position)
    if span.low == span.high:
        raise Refusal("no_length", "14.2", f"There is no track between {first.name} and {last.name}.")
    require_on_track(territory, span)
    limit = Limit(span, request.movement, rising, first.name, last.name, at_last_point)
    return [limit, *_siding(territory, track, limit, last)] if at_last_point else [limit]


def end_mark(last: Point, rising: bool, at_last_point: str) -> points.Mark:
    return last.far(rising) if at_last_point == AtLastPoint.HOLD_MAIN and last.siding_id else last.near(rising)


def require_on_track(territory: Territory, span: Span) -> None:
    track = territory.tracks[span.track_id]
    if not any(whole.low <= span.low and span.high <= whole.high for whole in track.spans):
        named = territory.subdivisions[span.subdivision_id].scale.named
        runs = names.listed(f"from {named(whole.low)} to {named(whole.high)}" for whole in track.spans)
        raise Refusal("off_the_track", "14.2", f"There is no {territory.describe(span)}: {track.name} runs {runs}.")


def _siding(territory: Territory, main: Track, limit: Limit, last: Point) -> list[Limit]:
    """Check that the last point can take a meet, and give the siding that "clear main" adds."""
    holding = limit.at_last_point == AtLastPoint.HOLD_MAIN
    if holding and main.kind == TrackKind.MAIN and not (last.siding_id or last.switch):
        return []  # A sign or a milepost has no far switch, so the limits end there.
    subdivision = territory.subdivisions[main.subdivision_id]
    legs = last.switch.legs if last.switch else ()
    others = [leg.zone.track_id for leg in legs if territory.tracks[leg.zone.track_id].kind != TrackKind.MAIN]
    siding_id = last.siding_id or next(iter(others), None)
    joins = [join for join in subdivision.siding_switches(siding_id) if join[0].leg_on(main.id)] if siding_id else []
    if not siding_id or not joins or main.id == siding_id:
        raise Refusal("no_siding", "14.2", f"There is no siding off {main.name} at {last.name}.")
    (near, near_leg), (far, far_leg) = (joins[0], joins[-1]) if limit.rising else (joins[-1], joins[0])
    if limit.end != (far_leg if holding else near_leg).clearance:
        action, switch = ("hold the main", far) if holding else ("clear the main", near)
        raise Refusal("wrong_switch", "14.2", f"To {action} there, the last point is the station or {switch.name}.")
    if holding:
        return []
    siding = territory.tracks[siding_id]
    entry, leaving = near.leg_on(siding_id), far.leg_on(siding_id)
    assert entry and leaving
    if near != far:
        span = siding.span(entry.clearance, leaving.clearance)
        return [Limit(span, limit.movement, limit.rising, near.name, far.name, implied=True)]
    # A siding with one switch runs from its clearance point to its stub end.
    rising = entry.clearance > entry.points
    stub = points.at(subdivision, siding.spans[-1].high if rising else siding.spans[0].low)
    span = siding.span(entry.clearance, stub.low.position)
    return [Limit(span, limit.movement, rising, near.name, stub.name, implied=True)] if span.low < span.high else []


def _with_exit_switch(territory: Territory, limit: Limit, following: Limit) -> Limit:
    kinds = [territory.tracks[each.span.track_id].kind for each in (limit, following)]
    if kinds[0] != TrackKind.MAIN or kinds[1] == TrackKind.MAIN:
        return limit
    if not (limit.proceeds and following.proceeds) and limit.at_last_point != AtLastPoint.CLEAR_MAIN:
        return limit
    end = limit.span.between(limit.end, limit.end)
    for switch in territory.subdivisions[limit.span.subdivision_id].switches:
        if switch.kind == SwitchKind.HAND and switch.touched_by(end) and switch.touched_by(following.span):
            return replace(limit, exit_switch_id=switch.id)
    return limit


def _control_point(territory: Territory, subdivision: Subdivision, request: LimitRequest) -> list[Limit]:
    """With a track, that route through the control point. Without one, every track in it (20.5)."""
    point = names.pick(request.control_point, subdivision.control_points, what="control point", field="control_point")
    track_ids = list(dict.fromkeys(zone.track_id for switch in point.switches for zone in switch.zones))
    if request.track:
        route = subdivision.track(request.track)
        if route.id not in track_ids:
            raise BadInput("track", f"{route.name} does not run through {point.name}.")
        track_ids = [route.id]
    covered: list[Span] = []
    for track in (territory.tracks[track_id] for track_id in track_ids):
        if track.subdivision_id == subdivision.id:
            covered += filter(None, (whole.overlap(track.span(point.low, point.high)) for whole in track.spans))
        else:
            covered += (zone for switch in point.switches for zone in switch.zones if zone.track_id == track.id)
    return [
        Limit(span, Movement.WORK_BETWEEN, True, point.name, point.name, control_point=point.name, implied=index > 0)
        for index, span in enumerate(covered)
    ]


def extent(subdivision: Subdivision, first: str, last: str, track: Track | None = None) -> tuple[int, int]:
    """From one point to another, which may be the same. For restrictions, where a named place counts whole."""
    ends = [points.resolve(subdivision, text, track=track, field=key) for key, text in (("from", first), ("to", last))]
    return min(end.low.position for end in ends), max(end.high.position for end in ends)


def restricted(territory: Territory, subdivision: Subdivision, track_name: str, first: str, last: str) -> list[Span]:
    """The track that a restriction covers. With no track named it covers all of them."""
    track = subdivision.track(track_name) if track_name else None
    low, high = extent(subdivision, first, last, track)
    if track:
        require_on_track(territory, track.span(low, high))
        return [track.span(low, high)]
    wholes = [whole for each in subdivision.tracks for whole in each.spans if whole.touches(each.span(low, high))]
    if not wholes:
        raise Refusal("off_the_track", "14.2", f"There is no track between {first} and {last}.")
    return [whole.between(max(low, whole.low), min(high, whole.high)) for whole in wholes]
