"""When one dispatcher's word is not enough: a trainee removes protection, or an authority crosses to another desk."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum

from rulebook.errors import Refusal
from rulebook.territory import Span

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
    restricted: Sequence[Span] = field(default=())  # Where it was, if it was a restriction.


class ApprovalNeeded(Refusal):
    def __init__(self, needs: Sequence[Need], detail: str) -> None:
        kind = needs[0].kind
        super().__init__(f"{kind}_needed", RULES[kind], f"{detail} Once it is given, send the same request again.")
        self.needs = needs
        self.approval_ids: list[int] = []


def to_countersign(removals: Sequence[Removal], newly_restricted: Sequence[Span]) -> list[Removal]:
    """A restriction with another put in its place at once is not removed: a worse report must never have to wait."""

    def is_replaced(removal: Removal) -> bool:
        return bool(removal.restricted) and all(span in newly_restricted for span in removal.restricted)

    return [removal for removal in removals if not is_replaced(removal)]
