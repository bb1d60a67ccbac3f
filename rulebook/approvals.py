"""When one dispatcher's word is not enough: a trainee removes protection, or an authority crosses to another desk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from rulebook import times
from rulebook.errors import Refusal
from rulebook.territory import Span, merged

# An approval is given for the track as it stands, so it does not keep.
GOOD_FOR = timedelta(minutes=15)


class Kind(StrEnum):
    COUNTERSIGNATURE = "countersignature"
    CONSENT = "consent"


# Both are Clearpoint's own additions to these rules, on giving track back and on who authorizes its use.
RULES = {Kind.COUNTERSIGNATURE: "14.10", Kind.CONSENT: "14.1"}


@dataclass(frozen=True)
class Need:
    kind: Kind
    fingerprint: str
    text: str
    details: Sequence[str] = ()
    desk_id: int | None = None


@dataclass(frozen=True)
class Removal:
    """Protection that a write takes away."""

    key: str  # The same only while the same protection is taken from the same state of things.
    text: str
    restricted: Sequence[Span] = ()  # Where it was, if it was a restriction.


class ApprovalNeeded(Refusal):
    def __init__(self, needs: Sequence[Need], detail: str) -> None:
        kind = needs[0].kind
        super().__init__(f"{kind}_needed", RULES[kind], f"{detail} Once it is given, send the same request again.")
        self.needs = needs


def to_countersign(removals: Sequence[Removal], newly_restricted: Sequence[Span]) -> list[Removal]:
    """A restriction with another put in its place at once is not removed: a worse report must never have to wait."""

    def is_covered(old: Span) -> bool:
        return any(new.track_id == old.track_id and new.low <= old.low and old.high <= new.high for new in covering)

    covering = merged(newly_restricted)
    return [each for each in removals if not (each.restricted and all(map(is_covered, each.restricted)))]


def eases(old_mph: int | None, new_mph: int | None) -> bool:
    """Whether a line put in another's place lets trains run faster. None is no restriction of speed."""
    return old_mph is not None and (new_mph is None or new_mph > old_mph)


def in_words(request: Mapping[str, Any], zone: str) -> list[str]:
    """All that a request states, a line for each field, for whoever is asked to approve it."""

    def said(value: Any) -> str:
        match value:
            case Mapping():
                return said([key if each is True else each for key, each in value.items()])
            case list() | tuple():
                between = "; " if any(isinstance(each, Mapping | list | tuple) for each in value) else ", "
                return between.join(filter(None, map(said, value)))
            case datetime():
                return times.stamp(value, zone)
            case None | bool():
                return "yes" if value else ""
        return str(value).replace("_", " ")

    lines = []
    for name, value in request.items():
        if name == "statements":
            lines += in_words(value, zone)
        elif words := said(value):
            lines.append(f"{name.replace('_', ' ').capitalize()}: {words}")
    return lines
