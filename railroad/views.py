"""Signing in, and what every page has."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_required
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.functional import SimpleLazyObject
from django.views.decorators.cache import never_cache

from gateway.access import SUPERVISORS
from railroad import selectors
from railroad.models import Employee, Holiday

View = Callable[..., HttpResponse]
DEMO_PASSWORD = "not-for-operating-use"
DEMO_SIGN_INS = ("dispatcher", "relief", "supervisor", "foreman")


def railroad_context(request: HttpRequest) -> dict[str, Any]:
    return {"railroad": SimpleLazyObject(selectors.settings)}


def page(roles: frozenset[str]) -> Callable[[View], View]:
    """A page for these roles. The view gets the request and the employee; a missing record is a 404."""

    def decorate(view: View) -> View:
        @wraps(view)
        @never_cache
        @login_required
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
            assert isinstance(request.user, Employee)
            if request.user.role not in roles:
                raise PermissionDenied
            try:
                return view(request, request.user, **arguments)
            except ObjectDoesNotExist:
                raise Http404 from None

        return guarded

    return decorate


def paged(request: HttpRequest, rows: QuerySet[Any]) -> Page[Any]:
    return Paginator(rows, 100).get_page(request.GET.get("page"))


class SignIn(auth_views.LoginView):
    template_name = "railroad/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if selectors.settings().is_demo:
            people = Employee.objects.in_bulk(DEMO_SIGN_INS, field_name="username")
            context |= {"demo_people": [people[name] for name in DEMO_SIGN_INS if name in people]}
            context |= {"demo_password": DEMO_PASSWORD}
        return super().get_context_data(**context)


@page(SUPERVISORS)
def settings(request: HttpRequest, user: Employee) -> HttpResponse:
    return render(request, "railroad/settings.html", {"holidays": Holiday.objects.order_by("date")})
