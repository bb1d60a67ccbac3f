"""A line with a foreman never expires. When its time comes, the foreman and the desk are told (15.2.2)."""

from bulletins import selectors, services
from bulletins.models import Line
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook import times


@handles("bulletin_line.warning")
def warn(write: Write, line_id: int) -> None:
    if (line := selectors.lines().filter(id=line_id, voided_at=None).first()) and line.until:
        _tell(write, line, "time_limit", f"{line.title} is to be voided by {times.written(line.until, write.zone)}.")


@handles("bulletin_line.overdue")
def overdue(write: Write, line_id: int) -> None:
    if (line := selectors.lines().filter(id=line_id, voided_at=None).first()) and line.until:
        text = f"{line.title} was to be voided by {times.written(line.until, write.zone)}. It stays in force."
        services.record(write, line, "bulletin.overdue", text)
        notices.withdraw(write, subject=line.subject, kinds=["time_limit"])
        _tell(write, line, "overdue", text)


def _tell(write: Write, line: Line, kind: str, text: str) -> None:
    assert line.foreman
    notices.tell(
        write,
        line.foreman,
        kind=kind,
        text=text,
        subject=line.subject,
        bulletin_id=line.bulletin_id,
        escalates=kind == "overdue",
    )
