"""The pages on which safety records are read, and challenges decided."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import Case, Q, QuerySet, When
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from audit import clock
from gateway.access import EVERYONE
from ontrack import activity, selectors
from ontrack.models import Challenge
from railroad.models import Employee
from railroad.queries import local_day
from railroad.views import page, paged
from rulebook.ontrack.challenges import UNRESOLVED


@dataclass(frozen=True)
class Shelf:
    title: str
    empty: str
    visible_to: Callable[[Employee], QuerySet[Any]]
    first: Q | None = None  # What is still open goes to the top.


class Search(forms.Form):
    q = forms.CharField(required=False, max_length=80)
    day = forms.DateField(required=False, input_formats=["%Y-%m-%d"])


_NOT_ENDED = Q(ended_at=None)
SHELVES = {
    "briefings": Shelf("Job briefings", "No job briefing has been recorded.", selectors.briefings),
    "protections": Shelf("Field protection", "No protection has been recorded.", selectors.protections, _NOT_ENDED),
    "check-ins": Shelf("Check-ins", "Nobody has checked in.", selectors.trips, _NOT_ENDED),
    "challenges": Shelf("Challenges", "No challenge has been raised.", selectors.challenges, Q(state__in=UNRESOLVED)),
    "checklists": Shelf("Checklists", "No checklist has been filled in.", selectors.checklists),
}


def _show(request: HttpRequest, template: str, kind: str, **context: Any) -> HttpResponse:
    return render(request, f"ontrack/{template}.html", {"shelves": SHELVES, "kind": kind, **context})


def _shelf(kind: str) -> Shelf:
    if kind not in SHELVES:
        raise Http404
    return SHELVES[kind]


@page(EVERYONE)
def attention(request: HttpRequest, user: Employee) -> HttpResponse:
    out = [*selectors.trips(user).filter(_NOT_ENDED), *selectors.protections(user).filter(_NOT_ENDED)]
    rows = selectors.needing_attention(user)
    return _show(request, "attention", "", rows=rows, out=[each for each in out if each not in rows], as_of=clock.now())


@page(EVERYONE)
def records(request: HttpRequest, user: Employee, kind: str) -> HttpResponse:
    shelf, search = _shelf(kind), Search(request.GET)
    rows = shelf.visible_to(user)
    if not search.is_valid():
        rows = rows.none()
    if words := search.cleaned_data.get("q"):
        rows = rows.filter(Q(author__name__icontains=words) | Q(location__icontains=words) | Q(title__icontains=words))
    if day := search.cleaned_data.get("day"):
        rows = rows.alias(local_day=local_day("made_at")).filter(local_day=day)
    open_first = [Case(When(shelf.first, then=0), default=1)] if shelf.first else []
    rows = rows.order_by(*open_first, "-made_at", "-id")
    return _show(request, "records", kind, shelf=shelf, search=search, rows=paged(request, rows))


@page(EVERYONE)
def record(request: HttpRequest, user: Employee, kind: str, id: int) -> HttpResponse:
    found = _shelf(kind).visible_to(user).get(id=id)
    part = found.part_of(user) if isinstance(found, Challenge) else None
    return _show(request, "record", kind, record=found, steps=found.open_steps[part] if part else [])


@page(EVERYONE)
def train_activity(request: HttpRequest, user: Employee) -> HttpResponse:
    return _show(request, "train_activity", "train-activity", report=activity.report())
