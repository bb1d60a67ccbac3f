from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from audit import clock
from desk.transfer import selectors
from gateway.access import OFFICE
from railroad import approvals as second_words
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.views import page, paged
from rulebook.transfers import Group


@page(OFFICE)
def transfers(request: HttpRequest, user: Employee) -> HttpResponse:
    found = selectors.transfers().defer("offered_items", "accepted_items").order_by("-id")
    waiting = {each.desk_id: each for each in found.filter(closed_at=None)}
    desks = railroad.desks_with_track()
    desks = desks.select_related("dispatcher").prefetch_related("subdivisions")
    context = {"desks": [(desk, waiting.get(desk.id)) for desk in desks], "rows": paged(request, found)}
    return render(request, "transfer/transfers.html", context)


@page(OFFICE)
def transfer(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    standing = selectors.standing(selectors.transfers().get(id=id))
    changed = {change.item.key: change.kind for change in standing.changes}
    groups = {
        group: [(item, changed.get(item.key)) for item in standing.items if item.group == group] for group in Group
    }
    context = {"transfer": standing.transfer, "standing": standing, "groups": groups}
    return render(request, "transfer/transfer.html", context)


@page(OFFICE)
def approvals(request: HttpRequest, user: Employee) -> HttpResponse:
    now = clock.now()
    waiting = second_words.current(now).filter(state__in=second_words.OPEN)
    past = paged(request, second_words.approvals().exclude(id__in=waiting).order_by("-id"))
    context = {
        "waiting": [(each, each.is_for(user)) for each in waiting],
        "rows": past,
        "past": [(each, each.state_at(now)) for each in past],
    }
    return render(request, "transfer/approvals.html", context)
