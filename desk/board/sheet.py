from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum
from typing import Any

from desk.diagram import Mark
from occupants.selectors import Occupant
from rulebook.need_to_know import Danger
from rulebook.territory import Territory


class Urgency(IntEnum):
    EMERGENCY = 0
    ALARM = 1  # This and above sound the alarm.
    PROMPT = 2
    ROUTINE = 3


@dataclass(frozen=True)
class Attention:
    key: str
    urgency: Urgency
    title: str
    text: str
    since: datetime
    subject: str  # The record to act on.
    danger: Danger | None = None  # Of what it tells or warns of, which orders the items of one urgency.

    @property
    def order(self) -> tuple[int, int, datetime]:
        """With no danger given, an alarm ranks with a stop, and anything else follows all word for the track."""
        otherwise = Danger.STOP if self.urgency <= Urgency.ALARM else len(Danger)
        return self.urgency, otherwise if self.danger is None else self.danger, self.since


@dataclass
class Sheet:
    territory: Territory
    subdivision_ids: list[int]
    now: datetime
    records: dict[str, Any] = field(default_factory=dict)
    marks: list[Mark] = field(default_factory=list)
    attention: list[Attention] = field(default_factory=list)
    # When the clock alone will next change this sheet. The screen reads it again then, with or without the worker.
    stale_at: datetime | None = None
    occupants: list[Occupant] = field(default_factory=list)

    def passed(self, moment: datetime | None) -> bool:
        if moment and moment > self.now:
            self.stale_at = min(moment, self.stale_at or moment)
        return moment is not None and moment <= self.now
