"""Protection that stops a train short: flagmen (21.4.5, 6.19) and inaccessible track (21.4.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from rulebook import names
from rulebook.errors import BadInput, Refusal
from rulebook.ontrack import lookouts
from rulebook.ontrack.methods import Facts, Held, Person, Site, covered, meets, require_qualified
from rulebook.territory import Method, Span

_SLOW_MPH, _FLAG_FEET_SLOW, _FLAG_FEET = 5, 50, 150


class Means(StrEnum):
    RED_FLAG_AND_DERAIL = "red_flag_and_derail"
    SWITCH_OR_DERAIL = "switch_or_derail"
    DISPATCHER_BLOCK = "dispatcher_block"
    MAINTENANCE_MODE = "maintenance_mode"
    FLAGMAN = "flagman"
    CONNECTING_LIMITS = "connecting_limits"
    RAIL_REMOVED = "rail_removed"


MEANS = {
    Means.RED_FLAG_AND_DERAIL: "Red flag and locked derail",
    Means.SWITCH_OR_DERAIL: "Switch or derail lined away, tagged and secured",
    Means.DISPATCHER_BLOCK: "Switch lined away and blocked by the dispatcher",
    Means.MAINTENANCE_MODE: "DTMF switch locked in maintenance mode",
    Means.FLAGMAN: "Flagman",
    Means.CONNECTING_LIMITS: "Working limits on the connecting controlled track",
    Means.RAIL_REMOVED: "Rail removed",
}


@dataclass(frozen=True)
class Flagman:
    person: Person
    side: str  # Of the limits, such as "north".
    position: int


@dataclass(frozen=True)
class Barrier:
    means: Means
    at: str
    secured: bool
    feet_from_work: int | None = None
    flagman: Person | None = None


def check_flagging(site: Site, flagmen: Sequence[Flagman]) -> list[Held]:
    """The authority that the flagging rests on."""
    require_qualified(site.author, "employee in charge")
    span, subdivision = site.span, site.territory.subdivisions[site.span.subdivision_id]
    high_side, low_side = subdivision.direction(rising=True), subdivision.direction(rising=False)
    for index, flagman in enumerate(flagmen):
        require_qualified(flagman.person, "a flagman")
        if flagman.side not in (high_side, low_side):
            raise BadInput(f"flagmen[{index}].side", f"On {subdivision.name} it is {high_side} or {low_side}.")
        if not (flagman.position > span.high if flagman.side == high_side else flagman.position < span.low):
            detail = f"{flagman.person.name} must stand {flagman.side} of the limits to stop a train short of them."
            raise Refusal("flagman_misplaced", "6.19", detail)
    for side, end in ((high_side, span.high), (low_side, span.low)):
        if not _is_stub_end(site, end, rising=side == high_side) and all(each.side != side for each in flagmen):
            raise Refusal("approach_not_flagged", "6.19", f"Nobody is flagging to the {side}.")
    controlled = [each for each in _stretches(site, span) if each[0] in (Method.TWC, Method.CTC)]
    if not all(covered(part, [each.span for each in site.held]) for _, part in controlled):
        where = site.territory.describe(span)
        detail = f"Flagging on controlled track needs authority, and {site.author.name} has none on all of {where}."
        raise Refusal("no_authority", "22.6.1", detail)
    return [each for each in site.held if any(meets(part, [each.span]) for _, part in controlled)]


def _is_stub_end(site: Site, position: int, *, rising: bool) -> bool:
    """Whether the track stops here with no way in. Where a subdivision ends, the railroad may go on."""
    subdivision = site.territory.subdivisions[site.span.subdivision_id]
    ends = {whole.high if rising else whole.low for whole in site.territory.tracks[site.span.track_id].spans}
    point = site.span.between(position, position)
    joined = any(switch.touched_by(point) for switch in subdivision.switches)
    return position in ends and not joined and position not in (subdivision.low, subdivision.high)


def _stretches(site: Site, span: Span) -> list[tuple[Method, Span]]:
    """The limits, cut where the method of operation changes. A single point on a boundary is on both sides."""
    track = site.territory.tracks[span.track_id]
    found = track.under(span) or [each for each in track.stretches if span.low in (each.low, each.high)]
    return [(each.method, span.between(max(each.low, span.low), min(each.high, span.high))) for each in found]


def check_inaccessible(
    site: Site, barriers: Sequence[Barrier], *, every_entry_closed: bool, all_tagged: bool
) -> list[Held]:
    """The authority that it rests on, if any."""
    require_qualified(site.author, "employee in charge")
    if any(method != Method.NON_CONTROLLED for method, _ in _stretches(site, site.span)):
        detail = f"{site.territory.describe(site.span)} is not all non-controlled track. Get authority for it."
        raise Refusal("controlled_track", "21.4.2", detail)
    for index, barrier in enumerate(barriers):
        _check_barrier(site, barrier, f"barriers[{index}]")
    if not every_entry_closed:
        raise Refusal("entry_open", "21.4.2", "Every way into the limits must be closed before anyone fouls them.")
    if not all_tagged:
        detail = "No locomotive in the limits is inoperable until every unattended one there has your tag."
        raise Refusal("locomotive_not_tagged", "21.4.2 B", detail)
    closed = _entries(site) if any(each.means == Means.CONNECTING_LIMITS for each in barriers) else []
    return [each for each in site.held if any(meets(entry, [each.span]) for entry in closed)]


def _check_barrier(site: Site, barrier: Barrier, field: str) -> None:
    if not barrier.secured:
        raise Refusal("not_secured", "21.4.2", f"{MEANS[barrier.means]} at {barrier.at}: it is not yet in place.")
    match barrier.means:
        case Means.RED_FLAG_AND_DERAIL:
            if barrier.feet_from_work is None:
                raise BadInput(f"{field}.feet_from_work", "Say how far the red flag is from the work.")
            slow = all(mph and mph <= _SLOW_MPH for mph in lookouts.speeds(site.territory, site.span))
            if barrier.feet_from_work < (least := _FLAG_FEET_SLOW if slow else _FLAG_FEET):
                detail = f"On this track the red flag must be at least {least} feet from the work."
                raise Refusal("flag_too_close", "21.4.2", detail)
        case Means.FLAGMAN:
            if barrier.flagman is None:
                raise BadInput(f"{field}.flagman", "Name the flagman.")
            require_qualified(barrier.flagman, "a flagman")
        case Means.DISPATCHER_BLOCK:
            if not any(method == Method.CTC for entry in _entries(site) for method, _ in _stretches(site, entry)):
                raise Refusal("not_beside_ctc", "21.4.2", "This track does not join CTC, so no switch can be blocked.")
        case Means.CONNECTING_LIMITS:
            if not any(_is_exclusive(site, entry) for entry in _entries(site)):
                detail = f"{site.author.name} has no exclusive working limits where this track joins another."
                raise Refusal("no_authority", "21.4.2", detail)


def _is_exclusive(site: Site, span: Span) -> bool:
    return covered(span, [each.span for each in site.held if each.is_exclusive_on(span)])


def _entries(site: Site) -> list[Span]:
    """Where other track leads onto this: the other leg of each switch, and where the track itself turns controlled."""
    track = site.territory.tracks[site.span.track_id]
    switches = [each for each in site.territory.subdivisions[track.subdivision_id].switches if each.leg_on(track.id)]
    legs = [zone for switch in switches for zone in switch.zones if zone.track_id != track.id]
    own = [each for each in track.stretches if each.method == Method.NON_CONTROLLED]
    controlled = {end for each in track.stretches if each not in own for end in (each.low, each.high)}
    return legs + [track.span(end, end) for each in own for end in (each.low, each.high) if end in controlled]


def barrier_facts(barriers: Sequence[Barrier]) -> Facts:
    def described(barrier: Barrier) -> str:
        who = f" {barrier.flagman.name}" if barrier.flagman else ""
        distance = f", {barrier.feet_from_work} feet from the work" if barrier.feet_from_work else ""
        return f"{MEANS[barrier.means]}{who}{distance}"

    return [(f"At {barrier.at}", described(barrier)) for barrier in barriers]


def require_tags_removed(units: Sequence[str]) -> None:
    if units:
        raise Refusal("tags_remain", "21.4.2 B", f"First remove your tag from {names.listed(units)}.")
