"""How the desks did, day by day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from math import ceil

from audit import clock
from audit.models import Irregularity
from audit.search import Search
from oversight import reviews
from oversight.zones import Zones
from railroad import territory
from rulebook import times, windows

_ISSUED, _IN_EFFECT = "authority.issued", "authority.acknowledged"


@dataclass(frozen=True)
class Day:
    day: date
    put_in_effect: int
    median_seconds: int | None  # From issue to the acknowledgement of the OK.
    p90_seconds: int | None
    overdue: int


@dataclass(frozen=True)
class Figures:
    time_zone: str
    days: list[Day]


def by_day(*, days: int, subdivision: str = "", last_day: date | None = None) -> Figures:
    line = territory.current().subdivision(subdivision) if subdivision else None
    zone = line.time_zone if line else Zones().home
    last_day = last_day or times.local_date(clock.now(), zone)
    dates = [last_day - timedelta(days=back) for back in reversed(range(days))]
    since, before = windows.day_bounds(dates[0], zone)[0], windows.day_bounds(last_day, zone)[1]
    here = {"subdivisions__contains": [line.name]} if line else {}
    overdue = reviews.exceptions(kind=Irregularity.OVERDUE).where(**here).between(since, before)
    overdue_on = Counter(times.local_date(at, zone) for _, _, at in _read(overdue))
    # One that was issued late on the last day may have been acknowledged on the next.
    steps = Search().of_events([_ISSUED, _IN_EFFECT]).where(**here).between(since, before + timedelta(days=1))
    issued, waits = {}, defaultdict(list)
    for event, subject, at in _read(steps):
        if event == _ISSUED:
            issued[subject] = at
        elif began := issued.pop(subject, None):
            waits[times.local_date(began, zone)].append(int((at - began).total_seconds()))
    found = [Day(day, len(waits[day]), _rank(waits[day], 50), _rank(waits[day], 90), overdue_on[day]) for day in dates]
    return Figures(zone, found)


def _read(found: Search) -> Iterator[tuple[str, str, datetime]]:
    for batch in found.batches():
        yield from batch.values_list("event", "subject", "at")


def _rank(values: list[int], percent: int) -> int | None:
    """By nearest rank, so the figure is one that happened."""
    return sorted(values)[ceil(len(values) * percent / 100) - 1] if values else None
