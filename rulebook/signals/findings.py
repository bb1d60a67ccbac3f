from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Outcome(StrEnum):
    """The one that most needs a person comes first."""

    FAILED = "failed"
    DUE = "due"
    NOT_CHECKED = "not_checked"
    EXCEPTED = "excepted"  # The section's own exception applies.
    PASSED = "passed"

    @property
    def label(self) -> str:
        return self.replace("_", " ")


@dataclass(frozen=True)
class Finding:
    section: str
    subject: str
    outcome: Outcome
    detail: str
    subdivision: str = ""  # Empty for what holds on the whole railroad.


def met(condition: bool) -> Outcome:
    return Outcome.PASSED if condition else Outcome.FAILED


def worst(outcomes: Iterable[Outcome]) -> Outcome:
    return min(outcomes, key=list(Outcome).index)
