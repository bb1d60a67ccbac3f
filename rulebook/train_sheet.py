"""The times of the dispatcher's record of train movements (49 CFR 228.17) and of crews' hours (1.17)."""

from datetime import datetime, timedelta

from rulebook.errors import BadInput

WEATHER_EVERY = timedelta(hours=6)
# Long enough to call a relief crew, or to get the train into the clear.
HOURS_WARNING = timedelta(hours=2)
# The limit is the crew's to state, and an interim release can stretch it. This only catches a slip of the date.
LONGEST_TOUR = timedelta(hours=24)
OLDEST_ENTRY = timedelta(days=7)


def weather_due(*, last_report: datetime | None, desk_taken: datetime | None) -> datetime | None:
    """A desk that has never recorded any counts from when it was taken."""
    start = last_report or desk_taken
    return start + WEATHER_EVERY if start else None


def happened(at: datetime | None, *, now: datetime, field: str) -> datetime:
    """The sheet records what has happened. A time left out is now."""
    if at and at > now:
        raise BadInput(field, "That time has not come yet.")
    if at and at < now - OLDEST_ENTRY:
        raise BadInput(field, f"That is more than {OLDEST_ENTRY.days} days ago.")
    return at or now


def check_limit(*, on_duty_at: datetime, limit_at: datetime) -> None:
    if not on_duty_at < limit_at <= on_duty_at + LONGEST_TOUR:
        raise BadInput("limit_at", "The limit comes after the time on duty, and within a day of it.")
