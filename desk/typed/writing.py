"""From a draft to the line that would be typed for it."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from authorities.drafts import Between, Draft
from authorities.models import Authority
from rulebook import times
from rulebook.limits import LimitRequest, Movement
from rulebook.territory import Territory, TrackKind
from rulebook.uses import Kind

_VERBS = {Kind.TRACK_WARRANT: "work", Kind.TRACK_AND_TIME: "track and time", Kind.FOUL_TIME: "foul time"}


def line(territory: Territory, draft: Draft, *, now: datetime, on_screen: str) -> str:
    several = len({limit.subdivision for limit in draft.limits}) > 1

    def between(where: Between) -> str:
        return f"between {where.first} and {where.last}" + (f" in {where.subdivision}" if several else "")

    parts = [draft.holder, *(_limit(territory, draft.kind, limit, on_screen) for limit in draft.limits)]
    parts.append(draft.at_last_point.replace("_", " "))
    if draft.until:
        parts.append(f"until {_time(draft.until, territory.subdivision(draft.limits[0].subdivision).time_zone, now)}")
    parts += [f"joint {holder} {between(where)}" for holder, where in draft.joint_with]
    parts += [f"behind {train}" for train in draft.behind]
    if draft.after_arrival:
        parts.append(f"after {draft.after_arrival.train} at {draft.after_arrival.at}")
    parts += [f"leave reversed {switch}" for switch in draft.may_leave_reversed]
    parts += [f"speed {mph} {between(where)}" for mph, where in draft.speeds]
    if draft.out_of_service_permission:
        parts.append(f"permission {draft.out_of_service_permission}")
    if draft.voids:
        parts.append(f"void {Authority.objects.values_list('number', flat=True).get(pk=draft.voids)}")
    parts.append("; ".join(f"note {text}" for text in draft.instructions))
    return " ".join(filter(None, parts))


def _limit(territory: Territory, kind: Kind, limit: LimitRequest, on_screen: str) -> str:
    verb = "proceed" if limit.movement == Movement.PROCEED else _VERBS[kind]
    subdivision = territory.subdivision(limit.subdivision)
    usual = next((track.name for track in subdivision.tracks if track.kind == TrackKind.MAIN), "")
    track = f" on {limit.track}" if limit.track and (limit.control_point or limit.track != usual) else ""
    where = limit.control_point or f"{limit.first} to {limit.last}"
    return f"{verb} {where}{track}" + ("" if subdivision.name == on_screen else f" in {subdivision.name}")


def _time(until: datetime, zone: str, now: datetime) -> str:
    """With its date unless it is within the day ahead, so that an overdue limit is not read as tomorrow's."""
    local = until.astimezone(ZoneInfo(zone))
    clock = f"{local:%H%M %Z}" if times.happens_twice(local) else f"{local:%H%M}"
    return clock if timedelta(minutes=1) < until - now < timedelta(hours=22) else f"{local:%Y-%m-%d} {clock}"
