from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from gateway.access import EVERYONE, SUPERVISORS
from notices import selectors
from notices.models import OPEN, Notice
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.views import page, paged


@page(EVERYONE)
def notices(request: HttpRequest, user: Employee) -> HttpResponse:
    """The signed-in person's own, open ones first."""
    own = Notice.objects.filter(holder__in=railroad.holders_for(user)).select_related("holder", "subdivision")
    rows = own.order_by(Case(When(OPEN, then=0), default=1), "-id")
    return render(request, "notices/notices.html", {"rows": paged(request, rows)})


@page(SUPERVISORS)
def channels(request: HttpRequest, user: Employee) -> HttpResponse:
    context = {
        "channels": selectors.channels().order_by("id"),
        "failing": selectors.failing_addresses()[:100],
        "given_up": selectors.given_up().order_by("-id")[:100],
    }
    return render(request, "notices/channels.html", context)
