from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import segno
from django.db.models import F, Prefetch, Q, QuerySet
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
    in_charge = selectors.active().filter(Q(qualified=True) | Q(role=Employee.Role.EMPLOYEE))
    maintainers = selectors.active().filter(Q(signal_qualified=True) | Q(craft__icontains="signal"))
    context = {
        "listed": _soonest_first(in_charge, "qualified", Employee.is_qualified_on),
        "maintainers": _soonest_first(maintainers, "signal_qualified", Employee.is_signal_qualified_on),
        "dispatchers": selectors.dispatchers(),
    }
    return framed(request, "qualifications", context)


def _soonest_first(people: QuerySet[Employee], field: str, holds: Callable[[Employee, date], bool]) -> list[Any]:
    today, until = times.local_date(clock.now(), home_zone()), f"{field}_until"
    return [
        {
            "person": each,
            "has_it": getattr(each, field),
            "until": getattr(each, until),
            "is_current": holds(each, today),
            "lasts": holds(each, today + SOON),
        }
        for each in people.order_by(f"-{field}", F(until).asc(nulls_last=True), "name")
    ]


@page(SUPERVISORS)
def trains(request: HttpRequest, user: Employee) -> HttpResponse:
    aboard = Prefetch("posts", crews.aboard())
    listed = Holder.objects.filter(employee=None).prefetch_related(aboard).order_by("name")
    return framed(request, "trains", {"trains": listed})


@page(SUPERVISORS)
def training(request: HttpRequest, user: Employee) -> HttpResponse:
    return framed(request, "training", {})
