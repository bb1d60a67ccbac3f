"""What a holder must state before giving up track, by release or by replacement (6.3, 8.3, 14.7, 21.4.7)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from rulebook import limits as limit_rules
from rulebook import names, points, whereabouts
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit, on_each
from rulebook.territory import Method, Span, Switch, SwitchKind, Territory
from rulebook.uses import Range, Use


class Position(StrEnum):
    NORMAL = "normal"  # Lined and locked.
    REVERSED = "reversed"
    DAMAGED = "damaged"


class Shared(StrEnum):
    NOT_SHARED = "not_shared"
    BRIEFED = "briefed"
    CLEAR = "clear"


class TrainComplete(StrEnum):
    TELEMETRY = "telemetry"
    MARKER_VERIFIED = "marker_verified"
    REAR_OBSERVED = "rear_observed"
    INSPECTED = "inspected"
    AXLE_COUNT = "axle_count"


@dataclass(frozen=True)
class Sharers:
    inside: tuple[str, ...] = ()
    cleared: tuple[str, ...] = ()


def dropped(old: Sequence[Limit], new: Sequence[Limit]) -> list[Span]:
    return [part for span in limit_rules.spans(old) for part in span.without(limit_rules.spans(new))]


def check_shared(stated: str, sharers: Sharers, *, whole: bool) -> None:
    if not stated:
        detail = "State that the authority was not shared, that its sharers are briefed, or that they are clear."
        raise Refusal("sharing_not_stated", "6.3", detail)
    inside = names.listed(sharers.inside)
    if sharers.inside and whole:
        raise Refusal("sharer_not_clear", "21.4.7", f"Not clear of the limits: {inside}. Clear each sharer first.")
    if sharers.inside and stated != Shared.BRIEFED:
        raise Refusal("sharer_not_briefed", "21.4.7", f"Still sharing this authority, and to be briefed: {inside}.")
    if not sharers.inside and stated != (Shared.CLEAR if sharers.cleared else Shared.NOT_SHARED):
        record = f"it was shared with {names.listed(sharers.cleared)}, now clear" if sharers.cleared else "no sharers"
        raise Refusal("sharing_mismatch", "6.3", f"That does not agree with the record: {record}.")


def needs_train_complete(territory: Territory, spans: Sequence[Span]) -> bool:
    return any(not stretch.signaled for span in spans for stretch in territory.stretches(span))


def check_train_complete(territory: Territory, given_up: Sequence[Span], stated: str) -> None:
    if not stated and needs_train_complete(territory, given_up):
        raise Refusal("train_not_known_complete", "14.7", "State how the train is known to be complete.")


def check_switches(use: Use, stated: Mapping[Switch, Position] | None, *, left_open: Collection[Switch]) -> None:
    """`left_open` are switches in the track given up that this holder has reported reversed without permission."""
    if stated is None:
        raise Refusal("switches_not_stated", "6.3", "State the switches handled, even if there were none.")
    for switch, position in {**dict.fromkeys(left_open, Position.REVERSED), **stated}.items():
        if position == Position.REVERSED and switch.id not in use.terms.may_leave_reversed:
            detail = f"{switch.name} is reversed, and {use.title.lower()} does not allow leaving it so."
            raise Refusal("switch_not_normal", "8.3", f"{detail} It must be lined and locked normal.")


def exit_switches(
    territory: Territory, limits: Sequence[Limit], given_up: Sequence[Span]
) -> list[tuple[Limit, Switch]]:
    """The hand switches by which the holder was to clear the main, where that end of the main is being given up."""
    found = []
    for limit in limits:
        switch = territory.switches.get(limit.exit_switch_id or 0)
        end = limit.span.between(limit.end, limit.end)
        if switch and any(span.touches(end) and span.overlap(limit.span) for span in given_up):
            found.append((limit, switch))
    return [(limit, switch) for limit, switch in found if must_be_reported(territory, switch)]


def must_be_reported(territory: Territory, switch: Switch) -> bool:
    methods = {stretch.method for stretch in territory.stretches(switch.zones[0])}
    return switch.kind == SwitchKind.HAND and methods != {Method.YARD_LIMITS}


def check_cleared_main(switches: Sequence[Switch], stated: Mapping[Switch, Position]) -> None:
    for switch in switches:
        if switch not in stated:
            detail = f"Report the position of {switch.name}, and that it is locked: this authority was to use it."
            raise Refusal("switch_not_reported", "14.7", detail)


def place(territory: Territory, limits: Sequence[Limit], text: str, *, field: str) -> list[Range]:
    """Where a named point is, on each subdivision of these limits that has such a point."""
    found = on_each(
        territory, limits, lambda subdivision: (subdivision.id, points.resolve(subdivision, text, field=field))
    )
    return [Range(on, point.low.position, point.high.position, point.name, point.name) for on, point in found]


def within(places: Sequence[Range], limits: Sequence[Limit]) -> bool:
    return any((there := each.on(limit.span)) and there.touches(limit.span) for each in places for limit in limits)


def short_of_end(places: Sequence[Range], limit: Limit) -> bool:
    """Whether the holder is on this limit and has not reached its last point."""
    return within(places, [limit]) and not any(each.low <= limit.end <= each.high for each in places)


class Stranded(Refusal):
    """A replacement would leave its holder outside it. `lost` is where the holder may be standing."""

    def __init__(self, detail: str, lost: Sequence[Span] = ()) -> None:
        super().__init__("holder_outside_limits", "6.3", detail)
        self.lost = lost


def check_location(territory: Territory, old: Use, new: Use, location: str, *, track: str = "") -> list[Range]:
    """A replacement must not leave its holder outside it (6.3). Returns where the holder is, if on the track."""
    if not location:
        raise Refusal("location_not_stated", "6.3", "This replacement drops track, so it needs the holder's location.")
    if whereabouts.is_off_track(location):
        return []
    places = place(territory, [*new.limits, *old.limits], location, field="location")
    named = _tracks_named(territory, places, track)
    at = f"{new.holder.title} is at {places[0].first}"

    def on_that_track(limits: Sequence[Limit]) -> list[Limit]:
        return [limit for limit in limits if not track or limit.span.track_id in named]

    if not dropped(old.limits, new.limits):
        if not within(places, on_that_track(new.limits)):
            raise Stranded(f"{at}, outside the new limits, and would be left unprotected.")
        return places
    held = limit_rules.spans(on_that_track(old.limits))
    lost = {each: _lost(each, held, new.spans) for each in places if within([each], on_that_track(old.limits))}
    if not lost:
        raise Stranded(f"{at}{f' on {track}' if track else ''}, which is not within the limits that it has now.")
    if safe := [each for each, parts in lost.items() if not parts]:
        return safe
    parts = next(iter(lost.values()))
    detail = f"{at}, so it may be on {names.listed(map(territory.describe, parts))}, which the new limits leave out."
    if not track and any(within(places, [each]) for each in new.limits if each.span.track_id != parts[0].track_id):
        detail += " If it is on another track, say which."
    raise Stranded(detail, parts)


def _tracks_named(territory: Territory, places: Sequence[Range], track: str) -> set[int]:
    known = [each for there in places for each in territory.subdivisions[there.subdivision_id].tracks]
    found = {each.id for each in known if names.key(each.name) == names.key(track)}
    if track and not found:
        nearest = names.nearest(track, (each.name for each in known))
        raise BadInput("location_track", f'There is no track named "{track}" there.', nearest)
    return found


def _lost(there: Range, held: Sequence[Span], kept: Sequence[Span]) -> list[Span]:
    """Where a holder there may be standing that is not kept. A station is all the track between its switches."""
    spots = [
        (span, span.between(max(span.low, there.low), min(span.high, there.high)))
        for span in held
        if (on := there.on(span)) and on.touches(span)
    ]

    def outside(spot: Span) -> list[Span]:
        if spot.low < spot.high:
            return spot.without(kept)
        return [] if any(map(spot.touches, kept)) else [spot]

    if inside := [spot for span, spot in spots if spot.low < span.high and span.low < spot.high]:
        return [part for spot in inside for part in outside(spot)]
    # At the very end of its limits, as in a switch where it goes from one track to the next, either track will do.
    return [spot for _, spot in spots] if all(outside(spot) for _, spot in spots) else []
