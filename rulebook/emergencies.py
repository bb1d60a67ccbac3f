"""Emergency calls (2.10): their wording, whom they alarm, and whom the desk must ring."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from rulebook import footprint
from rulebook.need_to_know import Presence, Role
from rulebook.territory import Span, Territory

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


def to_alarm(
    territory: Territory, spans: Sequence[Span], everyone: Sequence[Presence], *, caller_id: int, has_overrun: bool
) -> set[int]:
    """The ids of those on this track or next along it, and of whoever shares track with one of them.

    Only someone who has the track to themselves stands between it and those beyond. A gang behind a train does not.
    """
    there: dict[int, list[Span]] = defaultdict(list)
    coming: dict[int, list[Span]] = defaultdict(list)
    own: list[Span] = []
    for presence in everyone:
        if presence.in_charge.id == caller_id:
            own += presence.spans if presence.role != Role.OVERRUN else []
            continue
        coming[presence.in_charge.id] += presence.spans
        if presence.may_occupy and presence.holds_track:
            there[presence.in_charge.id] += presence.spans
    behind = own if has_overrun and any(span.without(own) for span in spans if span.low < span.high) else []
    found = {key for each in (there, coming) for key in footprint.next_along(territory, spans, each, not_past=behind)}
    theirs = [*own, *(span for key in found & there.keys() for span in there[key])]
    return {caller_id, *found, *(key for key, held in there.items() if footprint.shared(territory, held, theirs))}
