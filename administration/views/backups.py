from django.http import HttpRequest, HttpResponse

from administration.backups import selectors
from administration.views import framed
from gateway.access import SUPERVISORS
from railroad.models import Employee
from railroad.views import page


@page(SUPERVISORS)
def backups(request: HttpRequest, user: Employee) -> HttpResponse:
    plan = selectors.plan()
    context = {
        "plan": plan,
        "state": selectors.state(),
        "good": selectors.last_good(),
        "next_at": selectors.next_at(plan),
        "attempts": selectors.attempts().order_by("-id")[:50],
    }
    return framed(request, "backups", context)
