from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta

from tests.simulation.checker.verdicts import Verdict


@dataclass
class Call:
    """One request to the API, with what the checker makes of it."""

    name: str
    path: str
    body: dict
    verdict: Verdict
    event: str  # The end of the name of the journal entry that it must leave.
    granted: Callable[[dict], object] = lambda answer: None  # Brings the ledger up to date.
    reversed_switches: list[tuple[str, str]] = field(default_factory=list)  # Recorded even if it is refused.
    user: str = "dora"


@dataclass
class Wait:
    """The clock jumps, and the worker sweeps the deadlines."""

    time: timedelta
