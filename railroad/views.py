"""What every page has."""

from collections.abc import Callable
from functools import wraps
from typing import Any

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


@page(SUPERVISORS)
def settings(request: HttpRequest, user: Employee) -> HttpResponse:
    return render(request, "railroad/settings.html")


@page(SUPERVISORS)
def holidays(request: HttpRequest, user: Employee) -> HttpResponse:
    return render(request, "railroad/holidays.html", {"holidays": Holiday.objects.order_by("date")})
