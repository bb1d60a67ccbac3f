"""The few pages that belong to no app."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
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
    problem = problems.document(404, "not_found", "There is no such route. Every route ends with a slash.")
    return JsonResponse(problem, status=404, content_type=problems.MEDIA_TYPE)
