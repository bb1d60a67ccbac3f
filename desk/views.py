from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from desk import printout
from gateway.access import OFFICE
from railroad import selectors as railroad
from railroad.models import Desk, Employee
from railroad.views import page
from rulebook import names


@page(OFFICE)
def desk(request: HttpRequest, user: Employee) -> HttpResponse:
    shown, desks = _chosen(request, user)
    return render(request, "desk/desk.html" if shown else "desk/no_territory.html", {"desk": shown, "desks": desks})


@page(OFFICE)
def in_effect(request: HttpRequest, user: Employee) -> HttpResponse:
    shown, desks = _chosen(request, user)
    if shown is None:
        return render(request, "desk/no_territory.html")
    return render(request, "desk/printout.html", {"printout": printout.of(shown), "desks": desks})


def _chosen(request: HttpRequest, user: Employee) -> tuple[Desk | None, list[Desk]]:
    """The desk asked for; failing that the user's own; failing that the first."""
    desks = list(railroad.desks_with_track())
    own = next((each for each in desks if each.dispatcher_id == user.id), None)
    return names.find(request.GET.get("desk", ""), desks) or own or next(iter(desks), None), desks
