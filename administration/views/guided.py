from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts import links
from accounts.views.welcome import chosen_password, sign_in_with_it
from administration import first_run, selectors, steps
from administration.api import Identity
from administration.views import framed
from gateway import queries
from gateway.access import SUPERVISORS
from railroad.models import Employee, Holder, Station
from railroad.views import page


@never_cache
@sensitive_post_parameters()
def administrator(request: HttpRequest, secret: str) -> HttpResponse:
    given = {name: request.POST.get(name, "") for name in ("username", "name", "initials")}
    context: dict[str, Any] = {"given": given, "steps": steps.all_()}
    if request.method == "POST" and first_run.is_open(secret):
        with queries.mistakes(context):
            identity = queries.valid(Identity, given)
            if employee := first_run.create_administrator(secret=secret, password=chosen_password(request), **identity):
                return sign_in_with_it(request, employee, then=reverse("setup"))
    if not first_run.is_open(secret):
        unclaimed = not selectors.supervisors().exists()
        return render(request, "accounts/dead_link.html", {"unclaimed": unclaimed}, status=404)
    return render(request, "administration/administrator.html", context, status=queries.status(context))


@page(SUPERVISORS)
def start(request: HttpRequest, user: Employee) -> HttpResponse:
    step = steps.first_undone()
    return redirect(f"setup-{step.name if step else 'desk'}")


@page(SUPERVISORS)
def railroad(request: HttpRequest, user: Employee) -> HttpResponse:
    return framed(request, "railroad", {}, step="railroad")


@page(SUPERVISORS)
def to_the_desk(request: HttpRequest, user: Employee) -> HttpResponse:
    """Choosing a dispatcher here is the same as handing them their link at this screen."""
    waiting = selectors.without_password(selectors.dispatchers().filter(suspended_at=None))
    if chosen := [each.id for each in waiting if str(each.id) == request.POST.get("person")]:
        [(_, secret)] = links.give(employee_ids=chosen, actor=user)
        return redirect("welcome", secret=secret)
    first = Station.objects.order_by("subdivision_id", "position").first()
    context = {
        "waiting": waiting,
        "ready": selectors.with_password(selectors.dispatchers()),
        "train": Holder.objects.filter(employee=None).order_by("id").first(),
        "stations": first and first.subdivision.stations.order_by("position")[:2],
    }
    return framed(request, "to_the_desk", context, step="desk")
