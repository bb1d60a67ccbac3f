"""Emergency calls (2.10): their wording, and whom the desk must ring."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

RESPONSE_CENTER = "800-424-0201"
NEAREST_POLICE = 2
POLICE_WITHIN = 25_000  # In thousandths of a mile. Further off, it is some other force's ground.


class Kind(StrEnum):
    DERAILMENT = "derailment"
    COLLISION = "collision"
    STORM = "storm"
    WASHOUT = "washout"
    FIRE = "fire"
    OBSTRUCTION = "obstruction"
    EMERGENCY_BRAKE = "emergency_brake"
    PASSED_STOP = "passed_stop"
    OTHER = "other"


_SAID = {
    Kind.OBSTRUCTION: "Track obstructed",
    Kind.EMERGENCY_BRAKE: "Emergency brake application",
    Kind.PASSED_STOP: "Stop indication passed",
    Kind.OTHER: "Danger",
}


@dataclass(frozen=True)
class Contact:
    who: str
    phone: str
    why: str


def wording(kind: Kind, ends: Sequence[str], subdivision: str, description: str, caller: str) -> str:
    where = f"at {ends[0]}" if len(set(ends)) == 1 else f"between {ends[0]} and {ends[1]}"
    more = f": {description.rstrip('.')}" if description else ""
    what = _SAID.get(kind, kind.capitalize())
    return f"Emergency. {what} {where}, {subdivision}{more}. Reported by {caller}. Stop short of it, on all tracks."


def contacts(police: Iterable[tuple[int, str, str, str]], supervisors: Iterable[str]) -> list[Contact]:
    """`police` gives, for each crossing, its distance from the emergency, its name, and its police and their number."""
    nearest: dict[str, Contact] = {}
    for distance, crossing, name, phone in sorted(police):
        if distance <= POLICE_WITHIN:
            why = f"The police for {crossing}, {distance / 1000:.1f} miles from it."
            nearest.setdefault(phone, Contact(name or "Police", phone, why))
    return [
        Contact("Emergency services", "911", "If anyone is hurt, or there is fire or a spill."),
        *list(nearest.values())[:NEAREST_POLICE],
        *(Contact(name, "", "Supervisor, already alarmed in Clearpoint.") for name in supervisors),
        Contact(
            "National Response Center", RESPONSE_CENTER, "For a death, serious injury, evacuation or major damage."
        ),
    ]
