from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from audit import clock
from gateway import queries
from gateway.access import OFFICE
from railroad import selectors as railroad
from railroad.models import Employee, Subdivision
from railroad.views import page
from trainsheet import bodies, chart, drawing, grid, sheet


@page(OFFICE)
def train_sheet(request: HttpRequest, user: Employee) -> HttpResponse:
    desks = list(railroad.desks_with_track())
    context: dict[str, Any] = {"desks": desks}
    if desks:
        own = next((each for each in desks if each.dispatcher_id == user.id), desks[0])
        with queries.mistakes(context):
            found = sheet.for_day(**queries.valid(bodies.SheetQuery, {"desk": own.name, **request.GET.dict()}))
            writes = any(each.name == found.desk and each.dispatcher_id == user.id for each in desks)
            context |= {"sheet": found, "grids": list(grid.grids(found)), "writes": writes}
    return render(request, "trainsheet/sheet.html", context, status=queries.status(context))


@page(OFFICE)
def time_distance(request: HttpRequest, user: Employee) -> HttpResponse:
    subdivisions = list(Subdivision.objects.select_related("desk").order_by("id"))
    context: dict[str, Any] = {"subdivisions": subdivisions}
    if subdivisions:
        own = next((each for each in subdivisions if each.desk.dispatcher_id == user.id), subdivisions[0])
        with queries.mistakes(context):
            query = queries.valid(bodies.ChartQuery, {"subdivision": own.name, **request.GET.dict()})
            found = chart.for_day(first=query.pop("from"), last=query.pop("to"), **query)
            context |= {"chart": found, "drawing": drawing.drawn(found, clock.now())}
    return render(request, "trainsheet/chart.html", context, status=queries.status(context))
