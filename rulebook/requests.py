"""What an employee must tell the dispatcher when asking for track (6.3, 20.2)."""

from datetime import datetime
from enum import StrEnum

from rulebook import releases, times, wording
from rulebook.errors import BadInput
from rulebook.territory import Territory
from rulebook.uses import Kind, Use


class SignalCircuits(StrEnum):
    """Whether the work will affect signal circuits beyond the limits."""

    UNAFFECTED = "unaffected"
    AFFECTED = "affected"
    UNSURE = "unsure"


_CIRCUITS = {
    SignalCircuits.UNAFFECTED: "No signal circuit beyond the limits is affected.",
    SignalCircuits.AFFECTED: "The work affects signal circuits beyond the limits.",
    SignalCircuits.UNSURE: "Unsure about signal circuits beyond the limits: hold a job briefing (Rule 20.2).",
}


def summary(territory: Territory, use: Use, until: datetime | None, *, now: datetime, extended: bool = False) -> str:
    zone = territory.subdivisions[use.spans[0].subdivision_id].time_zone
    parts = [use.title.lower() if extended else use.title, wording.summarize(territory, use.limits)]
    parts += [limit.at_last_point.replace("_", " ") for limit in use.limits if limit.at_last_point]
    parts += [f"behind {train.name}" for train in use.terms.behind]
    parts += [f"until {times.written(until, zone, today=now)}"] if until else []
    return f"{', '.join(parts)}."


def whereabouts(territory: Territory, use: Use, location: str, enters_at: str) -> str:
    """Where the crew is, and where it will enter the track if that is somewhere else."""
    here = releases.place(territory, use.limits, location, field="location")
    if not enters_at:
        if not use.holder.is_train and not releases.within(here, use.limits):
            raise BadInput("enters_at", f"{here[0].first} is outside the limits. Say where you will enter the track.")
        return here[0].first
    entry = releases.place(territory, use.limits, enters_at, field="enters_at")
    if not releases.within(entry, use.limits):
        raise BadInput("enters_at", f"{entry[0].first} is outside the limits.")
    return f"{here[0].first}, entering at {entry[0].first}"


def signal_circuits(use: Use, stated: str) -> str:
    if not stated and use.kind == Kind.FOUL_TIME:
        raise BadInput("signal_circuits", "Say whether the work affects signal circuits beyond the limits.")
    return _CIRCUITS[SignalCircuits(stated)] if stated else ""
