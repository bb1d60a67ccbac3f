from datetime import timedelta
from typing import Any

import segno
from django.db.models import F, Prefetch
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.shortcuts import redirect
from django.urls import reverse

from accounts import links
from administration import selectors
from administration.views import framed
from audit import clock
from gateway import queries
from gateway.access import SUPERVISORS
from gateway.security import LOOPBACK
from railroad import crews
from railroad.models import Employee, Holder
from railroad.templatetags.railroad import home_zone
from railroad.views import page
from rulebook import times

SOON = timedelta(days=60)


@page(SUPERVISORS)
def people(request: HttpRequest, user: Employee, step: str = "") -> HttpResponse:
    context = {
        "people": Employee.objects.select_related("link").order_by("-is_active", "name", "id"),
        "waiting": selectors.awaiting_links().count(),
        "now": clock.now(),
    }
    return framed(request, "people", context, step=step)


@page(SUPERVISORS)
def password_links(request: HttpRequest, user: Employee, step: str = "") -> HttpResponse:
    """A page and not an API route, whose answers are kept for retries: a link's secret is never stored."""
    if request.method != "POST":
        return redirect("setup-people" if step else "people")
    asked = request.POST.get("person", "")
    among = selectors.awaiting_links().exclude(id=user.id) if asked == "all" else Employee.objects.all()
    context: dict[str, Any] = {"until": clock.now() + links.LIFETIME}
    context["is_local"] = split_domain_port(request.get_host())[0] in LOOPBACK
    with queries.mistakes(context):
        chosen = [each for each in among.values_list("id", flat=True) if asked in ("all", str(each))]
        context["slips"] = [_slip(request, *each) for each in links.give(employee_ids=chosen, actor=user)]
    return framed(request, "links", context, step=step)


def _slip(request: HttpRequest, person: Employee, secret: str) -> dict[str, Any]:
    url = request.build_absolute_uri(reverse("welcome", args=[secret]))
    return {"person": person, "url": url, "qr_code": segno.make(url, mask=0).svg_data_uri(scale=3, light="#fff")}


@page(SUPERVISORS)
def qualifications(request: HttpRequest, user: Employee) -> HttpResponse:
    today = times.local_date(clock.now(), home_zone())
    soonest_first = selectors.active().order_by("-qualified", F("qualified_until").asc(nulls_last=True), "name")
    listed = [
        {"person": each, "is_current": each.is_qualified_on(today), "lasts": each.is_qualified_on(today + SOON)}
        for each in soonest_first
        if each.qualified or each.role == Employee.Role.EMPLOYEE
    ]
    return framed(request, "qualifications", {"listed": listed, "dispatchers": selectors.dispatchers()})


@page(SUPERVISORS)
def trains(request: HttpRequest, user: Employee) -> HttpResponse:
    aboard = Prefetch("posts", crews.aboard())
    listed = Holder.objects.filter(employee=None).prefetch_related(aboard).order_by("name")
    return framed(request, "trains", {"trains": listed})


@page(SUPERVISORS)
def training(request: HttpRequest, user: Employee) -> HttpResponse:
    return framed(request, "training", {})
