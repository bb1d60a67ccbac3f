"""What a job briefing must cover (21.3, 21.5.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from rulebook import times
from rulebook.errors import BadInput, Refusal
from rulebook.ontrack.methods import FROM_DISPATCHER, Facts, Protection, Site, covered, meets, require_qualified, stated
from rulebook.territory import Span

PASSING_MPH = 25
_TIMED = (Protection.TRACK_AND_TIME, Protection.FOUL_TIME, Protection.FORM_B)


class Reason(StrEnum):
    """Why a briefing is given again (21.3.1)."""

    CONDITIONS_CHANGED = "conditions_changed"
    WORKERS_JOINED = "workers_joined"
    PROTECTION_CHANGED = "protection_changed"
    ABOUT_TO_RELEASE = "about_to_release"


@dataclass(frozen=True)
class AdjacentTrack:
    track: str
    protection: Protection | None = None
    will_be_fouled: bool = False
    machines: str = ""  # Those that will foul it.


@dataclass(frozen=True)
class GroupBriefing:
    protection: Protection
    work: str
    place_of_safety: str
    other_tracks: str  # How protection on another track will be arranged.
    adjacent: Sequence[AdjacentTrack]
    until: datetime | None = None
    warning_method: str = ""
    machine_zone: str = ""


def check(site: Site, briefing: GroupBriefing) -> None:
    require_qualified(site.author, "employee in charge")
    used = {briefing.protection, *(each.protection for each in briefing.adjacent)}
    if Protection.INDIVIDUAL_TRAIN_DETECTION in used:
        raise Refusal("not_a_lone_worker", "21.4.3", "A work group cannot use individual train detection.")
    if Protection.TRAIN_APPROACH_WARNING in used and not briefing.warning_method:
        raise BadInput("warning_method", "Say how the watchman will give the warning.")
    if briefing.protection in _TIMED and not briefing.until:
        raise BadInput("until", f"{briefing.protection.label} has a time limit, and the briefing must give it.")
    for each in briefing.adjacent:
        if (each.will_be_fouled or each.machines) and not each.protection:
            raise Refusal("adjacent_unprotected", "21.5", f"{each.track} will be fouled, so it needs protection too.")
        if each.machines and each.protection == Protection.TRAIN_APPROACH_WARNING:
            detail = f"A watchman protects people only, not the machines that will foul {each.track}."
            raise Refusal("warning_protects_people_only", "21.4.4", detail)
        if each.machines and not briefing.machine_zone:
            raise BadInput("machine_zone", "Give the work zone around the machines.")


def facts(briefing: GroupBriefing) -> Facts:
    adjacent = [(f"Adjacent: {each.track}", _adjacent(each)) for each in briefing.adjacent]
    passing = (
        "Stop work and go to the place of safety until it has passed, unless the employee in charge applies an "
        f"exception of Rule 21.5.2, such as a barrier or a speed of {PASSING_MPH} MPH or less."
    )
    return stated(
        ("Protection", briefing.protection.label),
        ("Work", briefing.work),
        ("Place of safety", briefing.place_of_safety),
        ("Warning", briefing.warning_method),
        ("Zone around machines", briefing.machine_zone),
        *(adjacent or [("Adjacent tracks", "None")]),
        ("Movement alongside", passing if adjacent else ""),
        ("To foul another track", briefing.other_tracks),
    )


def _adjacent(track: AdjacentTrack) -> str:
    protection = track.protection.label if track.protection else "No protection"
    fouled = "It will be fouled" if track.will_be_fouled or track.machines else "Do not foul it"
    return f"{protection}. {fouled}{f' by {track.machines}' if track.machines else ''}."


def warnings(site: Site, briefing: GroupBriefing) -> list[str]:
    """Where the briefing and the dispatcher's record disagree. What was said is kept all the same."""
    found = _doubts(site, briefing.protection, site.span, briefing.until)
    subdivision = site.territory.subdivisions[site.span.subdivision_id]
    beside = [
        (track.name, part)
        for track in subdivision.tracks
        for whole in track.spans
        if track.id != site.span.track_id and (part := _alongside(whole, site.span))
    ]
    briefed = {each.track: each for each in briefing.adjacent}
    for name, part in beside:
        if name not in briefed:
            found.append(f"{name} runs beside these limits and was not briefed as an adjacent track (Rule 21.5.1).")
        elif protection := briefed[name].protection:
            found += _doubts(site, protection, part, briefing.until)
    return list(dict.fromkeys(found))


def _alongside(whole: Span, limits: Span) -> Span | None:
    if whole.low < limits.high and limits.low < whole.high:
        return whole.between(max(whole.low, limits.low), min(whole.high, limits.high))
    return None


def _doubts(site: Site, protection: Protection, span: Span, until: datetime | None) -> list[str]:
    if protection not in FROM_DISPATCHER:
        return []
    held = [each for each in site.held if each.protection == protection and meets(span, [each.span])]
    where = site.territory.describe(span)
    if not covered(span, [each.span for each in held]):
        return [
            f"{protection.label} was not in effect for {site.author.name} on all of {where} at the time of this "
            "briefing. Do not foul the track until it is."
        ]
    found = [
        f"{train} was not on record as having passed. Do not foul {where} until it has (Rule 14.5)."
        for each in held
        for train in each.behind
    ]
    if any(each.is_joint_on(span) for each in held):
        found.append(f"The authority is joint on {where}. Work there needs further protection (Rule 21.4.1 A).")
    if any(meets(span, each.proceed) for each in held):
        found.append(f"The authority is to proceed on {where}. Working limits need a work between (Rule 21.4.1).")
    limit = min((each.until for each in held if each.until), default=None)
    if limit and (until is None or until > limit):
        ends = times.written(limit, site.territory.subdivisions[span.subdivision_id].time_zone)
        found.append(f"The time limit on {where} is {ends}, which this briefing did not give (Rule 21.3.1).")
    return found


def check_lone(protection: Protection) -> None:
    if protection in (Protection.TRAIN_APPROACH_WARNING, Protection.FLAG_PROTECTION):
        detail = f"{protection.label} takes a second worker, so this is a work group. Give a group briefing."
        raise Refusal("not_a_lone_worker", "21.3.2", detail)
