"""A time zone's offsets as a table, for a screen that must show the same local time as the server."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

YEARS_BACK = 10
YEARS_AHEAD = 2
_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Period:
    starts: datetime
    offset_minutes: int
    abbreviation: str


@dataclass(frozen=True)
class Zone:
    name: str
    periods: tuple[Period, ...]  # Oldest first. Each lasts until the next starts.
    until: datetime


@lru_cache(maxsize=64)
def around(name: str, year: int) -> Zone:
    """zoneinfo does not list a zone's changes, so they are found by reading its clock on each day."""
    zone = ZoneInfo(name)
    day, until = (datetime(each, 1, 1, tzinfo=UTC) for each in (year - YEARS_BACK, year + YEARS_AHEAD + 1))
    periods = [Period(day, *_reading(day, zone))]
    while day < until:
        before = _reading(day, zone)
        if _reading(day + _DAY, zone) != before:
            minutes = (day + count * _MINUTE for count in range(1, _DAY // _MINUTE + 1))
            change = next(minute for minute in minutes if _reading(minute, zone) != before)
            periods.append(Period(change, *_reading(change, zone)))
        day += _DAY
    return Zone(name, tuple(periods), until)


def _reading(moment: datetime, zone: ZoneInfo) -> tuple[int, str]:
    local = moment.astimezone(zone)
    return (local.utcoffset() or timedelta()) // _MINUTE, local.tzname() or ""
