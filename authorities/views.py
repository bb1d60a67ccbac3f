from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.dateparse import parse_date

from audit import clock
from authorities import printing, selectors
from gateway.access import EVERYONE
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.templatetags.railroad import home_zone
from railroad.views import page, paged
from rulebook import times


@page(EVERYONE)
def authorities(request: HttpRequest, user: Employee) -> HttpResponse:
    search = request.GET.get("search", "").replace("\0", "").strip()
    rows = selectors.matching(selectors.visible_to(user), search).order_by("-number")
    reliefs = selectors.awaiting_hand_over() if user.role == Employee.Role.SUPERVISOR else []
    context = {"rows": paged(request, rows), "search": search, "reliefs": reliefs}
    return render(request, "authorities/authorities.html", context)


@page(EVERYONE)
def form(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    authority = selectors.with_details(selectors.visible_to(user)).get(pk=id)
    context = {"authority": authority, "boxes": printing.boxes(authority), "standing": printing.standing(authority)}
    return render(request, "authorities/form.html", context | {"late": printing.lateness(authority)})


@page(EVERYONE)
def plain_text(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    text = printing.plain_text(selectors.visible_to(user).get(pk=id), railroad.settings())
    return HttpResponse(text, content_type="text/plain; charset=utf-8")


@page(EVERYONE)
def switch_awareness(request: HttpRequest, user: Employee) -> HttpResponse:
    """One day's record (8.3.2), by the employee or train that handled each switch."""
    asked = request.GET.get("day", "")
    try:
        day = parse_date(asked)
    except ValueError:
        day = None
    shown = day or times.local_date(clock.now(), home_zone())
    rows = railroad.only_own(selectors.switch_reports(shown), user, field="reported_by")
    context = {"day": shown, "bad_day": "" if day else asked, "rows": rows.order_by("reported_by__name", "id")}
    return render(request, "authorities/switch_awareness.html", context)


@page(EVERYONE)
def permits(request: HttpRequest, user: Employee) -> HttpResponse:
    rows = railroad.only_own(selectors.permits(), user).order_by("-pk")
    return render(request, "authorities/permits.html", {"rows": paged(request, rows)})
