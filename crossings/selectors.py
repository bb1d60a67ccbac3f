import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from django.db.models import Count, Exists, Max, OuterRef, Prefetch, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from audit import clock
from bulletins import selectors as bulletins
from bulletins.models import Line
from crossings.models import OPEN, Call, Duty, Impact, Malfunction
from railroad import territory
from railroad.models import Crossing, Employee, Railroad
from railroad.queries import local_day
from rulebook import crossing_duties, dot_numbers
from rulebook.errors import BadInput, inside
from rulebook.mileposts import PER_MILE

NEAR = PER_MILE  # A caller's milepost is often the last one that they passed.


def reports(user: Employee | None = None) -> QuerySet[Malfunction]:
    """With all that is shown of each. An employee gets the reports that they called in, and only their own part."""
    found, calls = Malfunction.objects.order_by("id"), Call.objects.order_by("id")
    duties, impacts = Duty.objects.order_by("id"), Impact.objects.order_by("id")
    if user and user.role == Employee.Role.EMPLOYEE:
        calls, duties, impacts = calls.filter(taken_by=user), duties.none(), impacts.none()
        found = found.filter(id__in=calls.values("malfunction"))
    last_line = Line.objects.filter(bulletin=OuterRef("bulletin")).order_by("-number")[:1]
    return (
        found.select_related("subdivision", "crossing", "repaired_by", "withdrawn_by")
        .prefetch_related(
            Prefetch("calls", calls.select_related("taken_by", "doubt")),
            Prefetch("calls__doubt__reports", Malfunction.objects.select_related("subdivision").order_by("id")),
            Prefetch("duties", duties.select_related("closed_by")),
            Prefetch("impacts", impacts),
        )
        .annotate(
            wording=Subquery(last_line.values("wording")),
            notices=bulletins.notices_shown_to(user),
            recent_failures=_recent_failures(),
            federal_table_now=Exists(Railroad.objects.filter(federal_crossing_table=True)),
        )
    )


def failures() -> QuerySet[Malfunction]:
    """Those that count towards a crossing's record of failing."""
    since = clock.now() - crossing_duties.REPEAT_WINDOW
    return Malfunction.objects.filter(kind__in=crossing_duties.FAILURES, received_at__gte=since, withdrawn_at=None)


def _recent_failures() -> Coalesce:
    """Counted by place, so that reports by milepost alone count too."""
    there = failures().filter(subdivision=OuterRef("subdivision"), position=OuterRef("position"))
    return Coalesce(Subquery(there.values("position").annotate(count=Count("id")).values("count")), 0)


def unfinished(found: QuerySet[Malfunction]) -> QuerySet[Malfunction]:
    """Open, or with a duty still open."""
    return found.filter(OPEN | Q(id__in=Duty.objects.filter(closed_at=None).values("malfunction")))


def outstanding(subdivision_ids: Iterable[int]) -> QuerySet[Malfunction]:
    """What a desk over these subdivisions has in hand, and passes on at a transfer."""
    return unfinished(reports().filter(subdivision__in=subdivision_ids))


def kept(*, search: str = "", first_day: date | None = None, last_day: date | None = None) -> QuerySet[Malfunction]:
    """The records of a street or DOT number, received on those days as each subdivision counts them."""
    found = reports().alias(day=local_day("received_at"))
    if search:
        found = found.filter(Q(highway__icontains=search) | Q(dot_number__icontains=re.sub(r"[\s-]", "", search)))
    return found.filter(day__range=(first_day or date.min, last_day or date.max))


def repeat_offenders() -> Iterable[Mapping[str, Any]]:
    """The places that keep failing, worst first."""
    places = failures().values("subdivision__name", "subdivision__time_zone", "mp")
    counted = places.annotate(count=Count("id"), name=Max("highway"), latest=Max("received_at"))
    return counted.filter(count__gte=crossing_duties.REPEATS).order_by("-count", "-latest")


def is_outdated(report: Any) -> bool:
    """Whether the railroad has changed tables since this bulletin was written, in a way that bears on it."""
    now = report.ruling_under(report.federal_table_now)
    return not report.closed_at and now.leading.governing != report.ruling.leading.governing


def crossings(*, search: str = "", subdivision: str = "") -> QuerySet[Crossing]:
    open_reports = Malfunction.objects.filter(OPEN, crossing=OuterRef("id"))
    found = Crossing.objects.select_related("subdivision").annotate(
        recent_failures=_recent_failures(), has_open_report=Exists(open_reports)
    )
    if subdivision:
        found = found.filter(subdivision=territory.current().subdivision(subdivision).id)
    return found.filter(_matching(search)) if search else found


def _matching(search: str) -> Q:
    compact = re.sub(r"[\s-]", "", search).upper()
    if re.fullmatch(r"\d{6}[A-Z]", compact):
        with inside("q"):
            return Q(dot_number=dot_numbers.parse(compact))
    matching = Q(*(Q(name__icontains=word) for word in search.split()))
    if re.fullmatch(r"\d{3,6}", compact):
        matching |= Q(dot_number__startswith=compact)
    for each in territory.current().subdivisions.values():
        with suppress(BadInput):
            position = each.scale.position(search)
            matching |= Q(subdivision=each.id, position__range=(position - NEAR, position + NEAR))
    return matching
