"""A window on the record: a stretch of line between named points, and a local day."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from rulebook import points
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Subdivision


def place(subdivision: Subdivision, text: str, *, field: str) -> points.Point:
    """Nothing is being granted, so a point off the line is a mistake and not a refusal."""
    try:
        return points.resolve(subdivision, text, field=field)
    except Refusal as refusal:
        raise BadInput(field, refusal.detail) from None


def extent(subdivision: Subdivision, **named: str) -> tuple[int, int]:
    """The lowest and highest position of the points given, each under the name of its field."""
    found = [place(subdivision, text, field=field) for field, text in named.items() if text]
    return min(each.low.position for each in found), max(each.high.position for each in found)


def day_bounds(day: date, zone: str) -> tuple[datetime, datetime]:
    """A local day's first moment, and the next day's. It has 23 or 25 hours when the clocks change."""
    first, following = (datetime.combine(each, time(), ZoneInfo(zone)) for each in (day, day + timedelta(days=1)))
    return first.astimezone(UTC), following.astimezone(UTC)
