"""A line's times change nothing by themselves. When one comes, the foreman and the desk are told (15.2.2)."""

from datetime import timedelta

from bulletins import selectors, services
from bulletins.models import Line
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook import names, restrictions, times


@handles("bulletin_line.start")
def start(write: Write, line_id: int) -> None:
    line = _live(line_id)
    if line and line.awaits_closing:
        text = _not_closed(write, line)
        services.record(write, line, "bulletin.not_closed", text)
        if line.foreman:
            services.tell_about(write, line, line.foreman, services.NOT_PROTECTED, text)
        wait = timedelta(minutes=write.settings.escalation_minutes)
        notices.set_deadline(write, "bulletin_line.not_closed", line.id, write.now + wait)
    elif line and line.is_in_effect and not line.scheduled:
        _warn_of_others(write, line)


@handles("bulletin_line.not_closed")
def escalate(write: Write, line_id: int) -> None:
    if (line := _live(line_id)) and line.awaits_closing:
        notices.tell_supervisors(
            write, text=_not_closed(write, line), subject=line.subject, bulletin_id=line.bulletin_id
        )


def _not_closed(write: Write, line: Line) -> str:
    assert line.starts
    due = times.written(line.starts, write.zone)
    return f"{line.title} was to close the track {line.where} at {due}. It is not confirmed, and protects nobody yet."


def _warn_of_others(write: Write, line: Line) -> None:
    """A Form B that was compared early may find that work which was to be over by now is not."""
    spans = line.restriction.spans
    lapped = [other.restriction for other in selectors.overlapping(write.territory, spans)]
    others = restrictions.at_work(line.restriction, lapped, selectors.holders_of(write.territory, spans), now=write.now)
    if others and line.foreman:
        still = names.listed(each.title.lower() for each in others)
        text = f"The time of {line.title.lower()} has begun, but that track is still in use under {still}."
        text += " Do not foul it before you have spoken to the dispatcher."
        services.tell_about(write, line, line.foreman, "track_in_use", text, escalates=True)


@handles("bulletin_line.warning")
def warn(write: Write, line_id: int) -> None:
    if line := _live(line_id):
        services.remind(write, line, overdue=False)


@handles("bulletin_line.overdue")
def overdue(write: Write, line_id: int) -> None:
    if line := _live(line_id):
        services.record(write, line, "bulletin.overdue", services.reminder(write, line, overdue=True))
        notices.withdraw(write, subject=line.subject, kinds=["time_limit"])
        services.remind(write, line, overdue=True)


def _live(line_id: int) -> Line | None:
    return selectors.lines().filter(id=line_id, voided_at=None).first()
