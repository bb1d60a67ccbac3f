"""Protection that rests on seeing a train in time: the lone worker (21.4.3) and the watchman (21.4.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from rulebook.errors import BadInput, Refusal
from rulebook.mileposts import FEET_PER_MILE
from rulebook.ontrack.methods import Facts, Person, Site, label, meets, require_qualified
from rulebook.territory import Span, Territory

CLEAR_SECONDS = 15
_TABLE_STEP_MPH = 5


class Work(StrEnum):
    ROUTINE_INSPECTION = "routine_inspection"
    MINOR_REPAIR = "minor_repair"
    OTHER = "other"


class Signal(StrEnum):
    SIGNAL_AND_SOUND = "signal_and_sound"
    VOICE = "voice"
    TOUCH = "touch"


@dataclass(frozen=True, kw_only=True)
class Lookout:
    sight_feet: int  # The shorter of the two directions.
    place_of_safety: str
    place_of_safety_is_clear: bool  # It is on no track, or on one with working limits.
    seconds_to_clear: int = 0
    mph: int | None = None  # From the timetable. It can raise the track's speed and never lowers it.


@dataclass(frozen=True, kw_only=True)
class LoneWorker(Lookout):
    work: Work
    power_tools: bool
    impaired: bool  # Noise, lights, weather or passing trains make it harder to see or hear.


@dataclass(frozen=True, kw_only=True)
class ApproachWarning(Lookout):
    signal: Signal
    watchmen_have_no_other_duty: bool
    everyone_can_receive: bool
    equipment_fouls: bool
    track_unsafe: bool


@dataclass(frozen=True)
class Sight:
    mph: int
    required_feet: int


def sight_distance(mph: int, seconds_to_clear: int = 0) -> int:
    """The table of 21.4, in feet. A speed between two rows takes the higher, and time to get clear is added."""
    row = math.ceil(mph / _TABLE_STEP_MPH) * _TABLE_STEP_MPH
    return math.ceil(row * FEET_PER_MILE * (CLEAR_SECONDS + seconds_to_clear) / 3600)


def speeds(territory: Territory, span: Span) -> list[int | None]:
    """Of each stretch that the limits touch: a train comes off the next stretch at that stretch's speed.

    Between a switch's points and its clearance point a worker is foul of the other track too.
    """
    near = territory.subdivisions[span.subdivision_id].switches_touched(span)
    fouled = [span, *(zone for switch in near if meets(span, switch.zones) for zone in switch.zones)]
    touched = (each for part in fouled for each in territory.stretches(part.between(part.low - 1, part.high + 1)))
    return [each.max_mph for each in touched]


def check_lone_worker(site: Site, said: LoneWorker) -> Sight:
    require_qualified(site.author, "a lone worker")
    if name := _control_point(site):
        raise _no_detection("in_control_point", f"These limits reach into the control point {name}.")
    if said.power_tools:
        raise _no_detection("power_tools", "Power tools or machines are in use.")
    if said.work == Work.OTHER:
        raise _no_detection("work_not_minor", "The work is more than routine inspection or minor repair.")
    if said.impaired:
        raise _no_detection("cannot_detect", "Something makes it harder to see or hear a train.")
    return _sight(site, said, "21.4.3")


def _no_detection(code: str, why: str) -> Refusal:
    return Refusal(code, "21.4.3", f"{why} Individual train detection is not allowed: get other protection.")


def _control_point(site: Site) -> str | None:
    span = site.span
    for point in site.territory.subdivisions[span.subdivision_id].control_points:
        if point.low <= span.high and span.low <= point.high:
            return point.name
    return None


def check_approach_warning(site: Site, said: ApproachWarning, watchmen: Sequence[Person]) -> Sight:
    require_qualified(site.author, "employee in charge")
    for watchman in watchmen:
        require_qualified(watchman, "a watchman")
    if said.equipment_fouls or said.track_unsafe:
        detail = "A watchman protects people only. Fouling equipment or unsafe track needs working limits."
        raise Refusal("warning_protects_people_only", "21.4.4", detail)
    if not said.watchmen_have_no_other_duty:
        raise Refusal("watchman_has_other_duty", "21.4.4", "A watchman may do nothing but watch for trains.")
    if not said.everyone_can_receive:
        raise Refusal("warning_not_received", "21.4.4", "Every worker must be placed to get the warning.")
    return _sight(site, said, "21.4.4")


def _sight(site: Site, said: Lookout, rule: str) -> Sight:
    known = speeds(site.territory, site.span)
    if None in known and not said.mph:
        raise BadInput("mph", "No speed is on record for this track. Give its highest speed from the timetable.")
    mph = max(each or 0 for each in (*known, said.mph))
    required = sight_distance(mph, said.seconds_to_clear)
    if not said.place_of_safety_is_clear:
        raise Refusal("no_place_of_safety", rule, "A place of safety cannot be on a track without working limits.")
    if said.sight_feet < required:
        detail = f"At {mph} MPH a train must be seen {required:,} feet away each way, not {said.sight_feet:,}."
        raise Refusal("sight_distance", rule, f"{detail} Get other protection.")
    return Sight(mph, required)


def facts(said: LoneWorker | ApproachWarning, sight: Sight) -> Facts:
    seconds = f"{CLEAR_SECONDS} seconds" + (f", and {said.seconds_to_clear} to clear" if said.seconds_to_clear else "")
    return [
        ("Work", label(said.work)) if isinstance(said, LoneWorker) else ("Warning", label(said.signal)),
        ("Track speed", f"{sight.mph} MPH"),
        ("Sight needed", f"{sight.required_feet:,} feet ({seconds})"),
        ("Sight available", f"{said.sight_feet:,} feet"),
        ("Place of safety", said.place_of_safety),
    ]
