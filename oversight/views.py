from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from rest_framework import serializers

from audit import chain, clock
from audit import selectors as journal_selectors
from audit.models import Irregularity
from audit.search import event_names
from gateway import queries
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Choice, Day, flag, optional_text
from oversight import columns, figures, listing, reviews, search, timelines
from oversight.api.journal import FiguresQuery, Filters
from oversight.bundles import exported
from oversight.zones import Zones
from railroad import selectors as railroad
from railroad import territory
from railroad.models import Employee, Subdivision
from railroad.views import page, paged
from rulebook import times, windows

Context = dict[str, Any]


class Paged(Body):
    after = serializers.IntegerField(default=None, min_value=0, max_value=2**62)


class SearchForm(Filters, Paged):
    from_day = Day(default=None)
    from_time = optional_text()
    to_day = Day(default=None)
    to_time = optional_text()


class ExceptionsForm(Paged):
    kind = Choice(Irregularity.values, default="")
    reviewed = flag()


def _show(request: HttpRequest, name: str, context: Context) -> HttpResponse:
    return render(request, f"oversight/{name}.html", context, status=queries.status(context))


def _subdivisions() -> list[Subdivision]:
    return list(Subdivision.objects.select_related("desk").order_by("id"))


@page(SUPERVISORS)
def playback(request: HttpRequest, user: Employee) -> HttpResponse:
    return _show(request, "playback", {"subdivisions": _subdivisions()})


@page(SUPERVISORS)
def journal(request: HttpRequest, user: Employee) -> HttpResponse:
    events = event_names()
    context: Context = {
        "subdivisions": _subdivisions(),
        "holders": railroad.holders().order_by("name"),
        "events": sorted({*events, *(each.partition(".")[0] for each in events)}),
    }
    with queries.mistakes(context):
        form = queries.valid(SearchForm, request.GET)
        zone = territory.current().subdivision(form["subdivision"]).time_zone if form["subdivision"] else Zones().home
        after, window = form.pop("after"), Context(since=_edge(form, "from", zone), until=_edge(form, "to", zone))
        context["listing"] = listing.page_of(search.entries(**form, **window), after)
        asked = form | {name: moment.isoformat() for name, moment in window.items() if moment}
        context["export"] = urlencode({name: value for name, value in asked.items() if value != ""})
    return _show(request, "journal", context)


def _edge(form: Context, side: str, zone: str) -> datetime | None:
    """One end of the window, taken out of the form. The last day or minute is included whole."""
    day, clock_time, is_end = form.pop(f"{side}_day"), form.pop(f"{side}_time"), side == "to"
    if clock_time:
        moment = times.on_day(day or times.local_date(clock.now(), zone), clock_time, zone, field=f"{side}_time")
        return moment + timedelta(seconds=59 if is_end else 0)
    if day:
        first, following = windows.day_bounds(day, zone)
        return following - timedelta(seconds=1) if is_end else first
    return None


@page(SUPERVISORS)
def timeline(request: HttpRequest, user: Employee, record: str) -> HttpResponse:
    context: Context = {"record": record}
    with queries.mistakes(context):
        after = queries.valid(Paged, request.GET)["after"]
        found = search.entries(**queries.valid(Filters, {"record": record}))
        context |= {"listing": listing.page_of(found, after, oldest_first=True), "own": timelines.own_page(record)}
        context["title"] = timelines.title(record)
    return _show(request, "timeline", context)


@page(SUPERVISORS)
def exceptions(request: HttpRequest, user: Employee) -> HttpResponse:
    waiting = reviews.waiting()
    kinds = [(kind.value, kind.label, waiting.get(kind, 0)) for kind in Irregularity]
    context: Context = {"kinds": kinds, "waiting": sum(waiting.values())}
    with queries.mistakes(context):
        form = queries.valid(ExceptionsForm, request.GET)
        after = form.pop("after")
        context |= {"listing": listing.page_of(reviews.exceptions(**form), after), **form}
    return _show(request, "exceptions", context)


@page(SUPERVISORS)
def charts(request: HttpRequest, user: Employee) -> HttpResponse:
    context: Context = {"subdivisions": _subdivisions()}
    with queries.mistakes(context):
        days = figures.by_day(**queries.valid(FiguresQuery, request.GET)).days
        minutes: dict[str, Any] = {
            "hollow": [day.p90_seconds and day.p90_seconds / 60 for day in days],
            "": [day.median_seconds and day.median_seconds / 60 for day in days],
        }
        overdue = columns.drawn(days, {"alarm": [day.overdue or None for day in days]})
        context |= {"days": days, "time_to_issue": columns.drawn(days, minutes), "overdue": overdue}
    return _show(request, "charts", context)


@page(SUPERVISORS)
def bundles(request: HttpRequest, user: Employee) -> HttpResponse:
    return _show(request, "bundles", {"rows": paged(request, exported().order_by("-pk"))})


@page(SUPERVISORS)
def integrity(request: HttpRequest, user: Employee) -> HttpResponse:
    """The check reads the whole journal, so it waits to be asked for."""
    context: Context = {"entries": journal_selectors.cursor(), "heads": request.POST.get("heads", "")}
    if request.method == "POST":
        with queries.mistakes(context):
            kept = chain.read_heads(context["heads"])
            context |= {"verdict": chain.verify(kept), "newest_kept": max(kept, default=None)}
    return _show(request, "integrity", context)
