"""Whom the railroad must tell of trouble at a crossing, and by when (6.32.2 C; 49 CFR 234.7, 234.9, 234.105)."""

from datetime import timedelta
from enum import StrEnum

from rulebook.malfunctions import Kind

# A crossing keeps failing once it has had this many reports of these kinds in this long.
REPEATS = 3
REPEAT_WINDOW = timedelta(days=90)
FAILURES = (Kind.ACTIVATION_FAILURE, Kind.PARTIAL_ACTIVATION, Kind.FALSE_ACTIVATION, Kind.POWER_OFF)


class Task(StrEnum):
    POLICE = "police"
    OTHER_RAILROADS = "other_railroads"
    MAINTAINER = "maintainer"
    RESPONSE_CENTER = "response_center"
    FRA_REPORT = "fra_report"
    RETRACT = "retract"

    @property
    def label(self) -> str:
        return {
            Task.POLICE: "Tell the police",
            Task.OTHER_RAILROADS: "Tell other railroads that use the crossing",
            Task.MAINTAINER: "Call out the maintainer",
            Task.RESPONSE_CENTER: "Ring the National Response Center on 800-424-0201",
            Task.FRA_REPORT: "File form 6180-83 with FRA",
            Task.RETRACT: "Tell those who were told that the report is withdrawn",
        }[self]


# The other tasks are to be done at once.
TIME_ALLOWED = {Task.RESPONSE_CENTER: timedelta(hours=24), Task.FRA_REPORT: timedelta(days=15)}
WARNING_AHEAD = {Task.RESPONSE_CENTER: timedelta(hours=6), Task.FRA_REPORT: timedelta(days=3)}
# Supervisors hear of these if the desk leaves them while the trouble lasts.
CHASED = (Task.POLICE, Task.MAINTAINER)


def tasks(kind: Kind) -> list[Task]:
    """What a report of this kind calls for. An impact adds the Response Center."""
    called_for = {
        Task.POLICE: True,
        Task.OTHER_RAILROADS: True,
        Task.MAINTAINER: kind != Kind.DISABLED,  # It is the maintainer who disables it.
        Task.FRA_REPORT: kind == Kind.ACTIVATION_FAILURE,
    }
    return [task for task, needed in called_for.items() if needed]


def outlives_withdrawal(task: Task, *, had_impact: bool) -> bool:
    """An impact happened whatever became of the report, so the federal duties then wait for someone's decision."""
    return had_impact and task in TIME_ALLOWED
