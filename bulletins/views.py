from collections import defaultdict

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from bulletins import selectors
from bulletins.general_orders import NOTICE_KIND
from bulletins.models import BulletinOrder, FormBRequest, GeneralOrder
from gateway.access import EVERYONE
from notices.models import OPEN, Notice
from railroad import selectors as railroad
from railroad.models import Employee, Subdivision
from railroad.views import page, paged
from rulebook.territory import OPPOSITE


@page(EVERYONE)
def bulletins(request: HttpRequest, user: Employee) -> HttpResponse:
    context: dict[str, object] = {"rows": paged(request, selectors.bulletins().order_by("-id"))}
    if user.role == Employee.Role.SUPERVISOR:
        context["people"] = Employee.objects.filter(is_active=True, qualified=True).order_by("name")
    return render(request, "bulletins/bulletins.html", context)


@page(EVERYONE)
def bulletin(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    """The printed form, in the columns of rule 15.0."""
    found = selectors.bulletins().get(id=id)
    rising = found.subdivision.increasing
    directions = sorted((rising, OPPOSITE[rising]))
    rows = []
    for line in found.lines.all():
        columns: dict[str, dict[str, None]] = {direction: {} for direction in directions}
        for flag in (each for each in line.flags if each["short"]):
            # A flag on a branch goes in the column of the trains that it leads to on this subdivision.
            columns[flag["approach"]][flag["mp"]] = None
        rows.append((line, [", ".join(column) for column in columns.values()]))
    return render(request, "bulletins/bulletin.html", {"bulletin": found, "directions": directions, "rows": rows})


@page(EVERYONE)
def bulletin_orders(request: HttpRequest, user: Employee) -> HttpResponse:
    rows = railroad.only_own(BulletinOrder.objects.select_related("holder__employee"), user).order_by("-id")
    return render(request, "bulletins/bulletin_orders.html", {"rows": paged(request, rows)})


@page(EVERYONE)
def bulletin_order(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    order = railroad.only_own(BulletinOrder.objects.all(), user).get(id=id)
    return render(request, "bulletins/bulletin_order.html", {"order": order})


@page(EVERYONE)
def form_b_requests(request: HttpRequest, user: Employee) -> HttpResponse:
    found = railroad.only_own(
        FormBRequest.objects.select_related("foreman__employee", "subdivision"), user, field="foreman"
    )
    context = {"rows": paged(request, found.order_by("-id")), "subdivisions": Subdivision.objects.order_by("id")}
    return render(request, "bulletins/form_b_requests.html", context)


@page(EVERYONE)
def general_orders(request: HttpRequest, user: Employee) -> HttpResponse:
    orders = paged(request, GeneralOrder.objects.select_related("issued_by").order_by("-number"))
    waiting = defaultdict(list)
    unread = Notice.objects.filter(OPEN, kind=NOTICE_KIND, subject__in=[order.subject for order in orders])
    for notice in unread.select_related("holder__employee"):
        waiting[notice.subject].append(notice)
    listed = [
        (order, waiting[order.subject], next((n for n in waiting[order.subject] if n.holder.employee == user), None))
        for order in orders
    ]
    return render(request, "bulletins/general_orders.html", {"rows": orders, "orders": listed})
