"""The few pages that belong to no app."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt

from gateway import problems
from gateway.access import EVERYONE
from railroad.models import Employee, Track
from railroad.views import page


@page(EVERYONE)
def home(request: HttpRequest, user: Employee) -> HttpResponse:
    if user.role == Employee.Role.SUPERVISOR and not Track.objects.exists():
        return redirect("setup")
    return redirect("field" if user.role == Employee.Role.EMPLOYEE else "desk")


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return _problem(404, "not_found", "There is no such route. Every route ends with a slash.")


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return _problem(500, "server_error", "Clearpoint failed. Retry with the same Idempotency-Key, or look first.")
    return defaults.server_error(request)


def _problem(status: int, code: str, detail: str) -> HttpResponse:
    return JsonResponse(problems.document(status, code, detail), status=status, content_type=problems.MEDIA_TYPE)
