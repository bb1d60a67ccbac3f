"""The track that a paper authority's limits name. Its holder is out on the strength of them, flawed or not (ours)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from rulebook import limits, names, reported_track
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit, LimitRequest
from rulebook.territory import Span, Subdivision, Territory


def resolve(
    territory: Territory, requests: Sequence[LimitRequest], at_last_point: str
) -> tuple[tuple[Limit, ...], list[Refusal]]:
    """The limits, and what is wrong with them. It fails only if they name no track at all."""
    try:
        return limits.resolve(territory, requests, at_last_point), []
    except (BadInput, Refusal) as error:
        whole = error
    found: list[Limit] = []
    flaws, last = [], limits.last_of(requests)
    for index, request in enumerate(requests):
        ending = at_last_point if index == last else ""
        try:
            found += limits.resolve_one(territory, request, ending)
        except (BadInput, Refusal) as error:
            held = _all_it_names(territory, request, ending)
            found += held
            outcome = f"It is held as {names.listed(territory.describe(each.span) for each in held)}."
            if not held:
                outcome = "That limit holds nothing. Find out what was meant, and enter the paper again with it."
            code, rule = (error.code, error.rule) if isinstance(error, Refusal) else ("unknown_place", "14.2")
            flaws.append(Refusal(code, rule, f"{error.detail} {outcome}"))
    if not found:
        raise whole
    return limits.with_exit_switches(territory, found), flaws


def _all_it_names(territory: Territory, request: LimitRequest, at_last_point: str) -> list[Limit]:
    with suppress(BadInput, Refusal):
        if request.control_point:
            return limits.resolve_one(territory, replace(request, track=""))
        subdivision = territory.subdivision(request.subdivision)
        try:
            plain = limits.resolve_one(territory, request)
        except (BadInput, Refusal):
            plain = _widened(territory, subdivision, request)
        return plain + (_meeting_point(territory, subdivision, request, at_last_point, plain) if plain else [])
    return []


def _widened(territory: Territory, subdivision: Subdivision, request: LimitRequest) -> list[Limit]:
    """The track that it names as far as that runs, and every track for the rest of the way."""
    spans = reported_track.read(territory, subdivision, request.track, request.first, request.last).spans
    track = names.find(request.track, subdivision.tracks)
    named = [span for span in spans if track and span.track_id == track.id]
    others = [part for span in spans for part in span.without(span.between(each.low, each.high) for each in named)]
    said = [reported_track.positions(subdivision, text) for text in (request.first, request.last)]
    rising = not all(said) or said[0] <= said[1]
    held = sorted((span for span in named + others if span.low < span.high), key=lambda span: span.low)
    return [_limit(subdivision, span, request, rising) for span in (held if rising else reversed(held))]


def _meeting_point(
    territory: Territory, subdivision: Subdivision, request: LimitRequest, at_last_point: str, plain: list[Limit]
) -> list[Limit]:
    """What "hold main" or "clear main" adds, where the last point is the wrong switch of a siding."""
    switch = names.find(request.last, subdivision.switches)
    station = next(
        (each for each in subdivision.stations if switch and each.siding_id and switch.leg_on(each.siding_id)), None
    )
    if not (at_last_point and station):
        return []
    with suppress(BadInput, Refusal):
        meant = limits.resolve_one(territory, replace(request, last=station.name), at_last_point)
        more = (part for each in meant for part in each.span.without(limits.spans(plain)))
        return [_limit(subdivision, span, request, plain[0].rising) for span in more]
    return []


def _limit(subdivision: Subdivision, span: Span, request: LimitRequest, rising: bool) -> Limit:
    first, last = (span.low, span.high) if rising else (span.high, span.low)
    return Limit(span, request.movement, rising, subdivision.scale.named(first), subdivision.scale.named(last))
