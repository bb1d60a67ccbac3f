from collections import Counter
from datetime import date
from typing import Any

from django import forms
from django.db.models import BooleanField, ExpressionWrapper, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from gateway import spreadsheets
from gateway.access import EVERYONE, OFFICE
from railroad.models import Employee
from railroad.views import page, paged
from rulebook import times
from rulebook.signals.findings import Outcome
from signaling import equipment, selectors
from signaling.models import SignalTest
from signaling.models.trouble import OPEN

MOST_IN_A_FILE = 20_000
COLUMNS = [
    "test",
    "recorded_at",
    "subdivision",
    "equipment",
    "kind",
    "section",
    "outcome",
    "detail",
    "note",
    "tested_by",
    "recorded_by",
    "report",
]
TONES = {Outcome.FAILED: "alarm", Outcome.DUE: "caution", Outcome.NOT_CHECKED: "caution", Outcome.PASSED: "effect"}


class RecordFilter(forms.Form):
    search = forms.CharField(label="Equipment", required=False, max_length=80)
    year = forms.IntegerField(required=False, min_value=1970, max_value=date.max.year - 1)
    outcome = forms.ChoiceField(
        required=False, choices=[("", "Any"), *((each, each.label) for each in Outcome if each != Outcome.DUE)]
    )

    def found(self, user: Employee) -> QuerySet[SignalTest]:
        return selectors.kept(user, **self.cleaned_data) if self.is_valid() else SignalTest.objects.none()


def _page(request: HttpRequest, user: Employee, name: str, *, status: int = 200, **context: Any) -> HttpResponse:
    given: dict[str, Any] = {"dispatches": user.role == Employee.Role.DISPATCHER}
    if user.role in OFFICE:
        given["people"] = list(Employee.objects.filter(is_active=True).order_by("name").values_list("username", "name"))
    return render(request, f"signaling/{name}.html", context | {"given": given}, status=status)


@page(EVERYONE)
def reports(request: HttpRequest, user: Employee) -> HttpResponse:
    closed = ExpressionWrapper(~OPEN, output_field=BooleanField())
    return _page(request, user, "reports", rows=paged(request, selectors.reports(user).order_by(closed, "-id")))


@page(EVERYONE)
def report(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    return _page(request, user, "report", report=selectors.reports(user).get(id=id))


@page(OFFICE)
def record(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    found = selectors.reports().get(id=id)
    entries = selectors.history(found)
    return render(request, "signaling/record.html", {"report": found, "entries": entries})


@page(EVERYONE)
def tests(request: HttpRequest, user: Employee) -> HttpResponse:
    return _tests(request, user, RecordFilter(request.GET))


def _tests(request: HttpRequest, user: Employee, form: RecordFilter) -> HttpResponse:
    rows = paged(request, form.found(user).order_by("-id"))
    listed = [(test, TONES.get(Outcome(test.outcome))) for test in rows]
    recorded = [each for each in listed if str(each[0].id) == request.GET.get("recorded")]
    status = 400 if form.errors else 200
    return _page(request, user, "tests", status=status, form=form, rows=rows, listed=listed, recorded=recorded)


@page(EVERYONE)
def tests_csv(request: HttpRequest, user: Employee) -> HttpResponse:
    form = RecordFilter(request.GET)
    if form.found(user).count() > MOST_IN_A_FILE:
        form.add_error(None, f"One file holds at most {MOST_IN_A_FILE:,} tests. Choose a year, or less equipment.")
    if form.errors:
        return _tests(request, user, form)
    return spreadsheets.download("signal-tests.csv", COLUMNS, map(_cells, form.found(user).order_by("id")))


def _cells(test: SignalTest) -> tuple[object, ...]:
    where = (times.stamp(test.recorded_at, test.subdivision.time_zone), test.subdivision.name, test.equipment)
    verdict = (test.kind, f"49 CFR {test.section}", test.outcome, test.detail, test.note)
    return (test.id, *where, *verdict, test.tested_by.name, test.recorded_by.name, test.trouble_id)


@page(EVERYONE)
def review(request: HttpRequest, user: Employee) -> HttpResponse:
    findings = equipment.review()
    counts, shown = Counter(each.outcome for each in findings), request.GET.get("outcome", "")
    chosen = [each for each in findings if (each.outcome == shown if shown else each.outcome != Outcome.PASSED)]
    return _page(
        request,
        user,
        "review",
        shown=shown,
        counts=[(outcome, counts[outcome]) for outcome in Outcome],
        findings=[(each, TONES.get(each.outcome)) for each in chosen],
    )
