"""Track behind switches that are lined away and blocked (5.12, 5.13). Nobody else is given any of it."""

from collections.abc import Iterable, Sequence

from rulebook.errors import Refusal
from rulebook.territory import Method, Span, Switch, SwitchKind, Territory
from rulebook.uses import Party, Use

RULES = {"blue_signal": "5.13", "outfit_cars": "5.12"}


def enclosed(worked: Span, switches: Sequence[Switch]) -> Span:
    """The work, and its track as far as the blocked switch on each side, with that track's leg of the switch."""
    zones = [leg.zone for switch in switches if (leg := switch.leg_on(worked.track_id))]
    low = max((zone.low for zone in zones if zone.high <= worked.low), default=worked.low)
    high = min((zone.high for zone in zones if zone.low >= worked.high), default=worked.high)
    return worked.between(low, high)


def could_shut(territory: Territory, span: Span) -> list[Switch]:
    """The switches whose blocking could shut some of this stretch. On most TWC track there are none."""
    switches = territory.subdivisions[span.subdivision_id].switches
    zones = {
        each: leg.zone
        for each in switches
        if each.kind == SwitchKind.DUAL_CONTROL and (leg := each.leg_on(span.track_id))
    }
    is_between = any(zone.low <= span.high for zone in zones.values()) and any(
        span.low <= zone.high for zone in zones.values()
    )
    return list(zones) if is_between or any(each.method == Method.CTC for each in territory.stretches(span)) else []


def check_blocking(territory: Territory, asking: Party, shut: Span, there: Iterable[Use], *, rule: str) -> None:
    """Other workmen may be behind the same blocked switches. A holder could not be kept from moving up to them."""
    for use in there:
        if use.holder != asking and use.kind not in RULES and any(map(shut.overlap, use.spans)):
            raise _refusal(
                f"{use.holder.title} holds part of {territory.describe(shut)}, which this would block.", use, rule
            )


def check_authority(territory: Territory, use: Use, blocked: Iterable[tuple[Use, Span]]) -> None:
    for permit, shut in blocked:
        if permit.holder != use.holder and any(map(shut.overlap, use.spans)):
            detail = f"The switches into {territory.describe(shut)} are blocked for {permit.holder.title}."
            raise _refusal(detail, permit, RULES[permit.kind])


def _refusal(detail: str, other: Use, rule: str) -> Refusal:
    named = {"holder": other.holder.name, "holder_name": other.holder.title, "kind": other.kind, "title": other.title}
    return Refusal("track_blocked", rule, detail, [named | {"rule": rule}])
