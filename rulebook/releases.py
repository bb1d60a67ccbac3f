"""What a holder must state before giving up track, by release or by replacement (6.3, 8.3, 14.7, 21.4.7)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from rulebook import limits as limit_rules
from rulebook import names, points
from rulebook.errors import Refusal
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
            detail = f"The main is cleared at {switch.name}: report its position and that it is locked."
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


def check_location(territory: Territory, old: Use, new: Use, location: str) -> list[Range]:
    """A replacement must not leave its holder outside it (6.3). Returns where the holder is, if on the track."""
    if not location:
        raise Refusal("location_not_stated", "6.3", "This replacement drops track, so it needs the holder's location.")
    if names.key(location).replace("_", "") == "offtrack":
        return []
    places = place(territory, [*new.limits, *old.limits], location, field="location")
    if not within(places, new.limits):
        detail = f"{new.holder.title} is at {places[0].first}, outside the new limits, and would be left unprotected."
        raise Refusal("holder_outside_limits", "6.3", detail)
    return places
