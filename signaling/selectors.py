from collections.abc import Iterable
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import F, Func, OuterRef, Prefetch, Q, QuerySet, TextField

from audit.models import Entry
from bulletins import selectors as bulletins
from bulletins.models import Line
from railroad.models import Employee
from railroad.queries import local_day
from signaling.models import Duty, FurtherReport, SignalTest, Trouble
from signaling.models.trouble import OPEN


def _reads_all(user: Employee) -> bool:
    """The office does, and so does any maintainer, since whichever is sent needs the report and the earlier tests."""
    return user.role != Employee.Role.EMPLOYEE or user.signal_qualified


def reports(user: Employee | None = None) -> QuerySet[Trouble]:
    """With all that is shown of each. Anyone else gets those that they reported, and the notices that are theirs."""
    found = Trouble.objects.order_by("id")
    if user and not _reads_all(user):
        joined = FurtherReport.objects.filter(taken_by=user).values("trouble")
        found = found.filter(Q(taken_by=user) | Q(id__in=joined) | Q(id__in=tests(user).values("trouble")))
    lines = Line.objects.filter(bulletin=OuterRef("bulletin")).order_by("number")
    others = Trouble.objects.filter(OPEN, subdivision=OuterRef("subdivision")).exclude(id=OuterRef("id"))
    held = Func(F("held_signals"), function="unnest", output_field=TextField())
    return (
        found.select_related("subdivision", "repaired_by", "withdrawn_by", "taken_by")
        .prefetch_related(
            "further_reports",
            Prefetch("duties", Duty.objects.select_related("done_by")),
            Prefetch("failed_tests", tests()),
        )
        .annotate(
            wording=ArraySubquery(lines.values("wording")),
            notices=bulletins.notices_shown_to(user),
            held_for_others=ArraySubquery(others.values(signal=held)),
        )
    )


def outstanding(subdivision_ids: Iterable[int]) -> QuerySet[Trouble]:
    """What a desk over these subdivisions has in hand: open, or with a duty still open."""
    owing = Duty.objects.filter(done_at=None, lapsed_at=None).values("trouble")
    return reports().filter(OPEN | Q(id__in=owing), subdivision__in=subdivision_ids)


def history(report: Trouble) -> QuerySet[Entry]:
    """For its printed record, which dispatchers read too, so without any supervisor's review."""
    entries = Entry.objects.filter(subject__in=[report.subject, f"bulletin:{report.bulletin_id}"])
    return entries.exclude(event="exception.reviewed").order_by("sequence")


def still_held(report: Any) -> list[str]:
    """Those of its signals that another open report holds too, and that its own repair does not free."""
    return [name for name in report.held_signals if name in report.held_for_others]


def tests(user: Employee | None = None) -> QuerySet[SignalTest]:
    found = SignalTest.objects.select_related("subdivision", "tested_by", "recorded_by")
    return found.filter(tested_by=user) if user and not _reads_all(user) else found


def kept(user: Employee, *, search: str = "", outcome: str = "", year: int | None = None) -> QuerySet[SignalTest]:
    """The year is as each test's own subdivision counts it."""
    found = tests(user).filter(equipment__icontains=search)
    if year:
        found = found.alias(day=local_day("recorded_at")).filter(day__year=year)
    return found.filter(outcome=outcome) if outcome else found
