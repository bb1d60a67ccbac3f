"""The four ways in which a shift fails, and a fifth for a request that is wrongly granted or refused."""

from dataclasses import dataclass

from tests.simulation.checker.verdicts import Verdict

MEETING = "two occupants can meet without both knowing"
UNWARNED = "someone can reach a reported hazard unwarned and unchased"
REFUSED = "a true report is refused"
STUCK = "the shift cannot be wound down"
MISJUDGED = "a request gets the wrong answer"

FACT = Verdict(True, invariant=REFUSED)
WAY_ON = Verdict(True, invariant=STUCK)


@dataclass(frozen=True)
class Failure:
    condition: str
    kind: str  # The same for failures that came about in the same way.
    detail: str
    seed: int
    step: int

    def __str__(self):
        return f"Seed {self.seed}, step {self.step}: {self.condition}. {self.detail}"


class Halted(Exception):
    """After this failure the record and the ground have parted, so the shift cannot go on."""
