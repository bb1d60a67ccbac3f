from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts import codes, signing_in
from accounts.demo import DEMO_PASSWORD, DEMO_SIGN_INS
from railroad import selectors as railroad
from railroad.models import Employee

_WRONG_CODE = "That code is wrong, or has been used. Wait for the next one and try again."
_SUSPENDED = "You are suspended, and cannot sign in. Speak to a supervisor. For anything on the track, use the radio."


@never_cache
@sensitive_post_parameters()
def password(request: HttpRequest) -> HttpResponse:
    username = request.POST.get("username", "")
    context: dict[str, Any] = {"username": username, "next": _next(request)}
    if request.method == "POST":
        employee = signing_in.give_password(request, username=username, password=request.POST.get("password", ""))
        if employee and employee.has_access:
            return _go_to("sign-in-code", request) if signing_in.halfway(request) else _go_on(request)
        context["error"] = _SUSPENDED if employee else "That username and password do not match."
    if railroad.settings().is_demo:
        people = Employee.objects.in_bulk(DEMO_SIGN_INS, field_name="username")
        context["demo_people"] = [people[name] for name in DEMO_SIGN_INS if name in people]
        context["demo_password"] = DEMO_PASSWORD
    return render(request, "accounts/sign_in.html", context)


@never_cache
@sensitive_post_parameters()
def code(request: HttpRequest) -> HttpResponse:
    employee = signing_in.halfway(request)
    if employee is None:
        return _go_to("sign-in", request)
    if not codes.is_enrolled(employee):
        return enrolment(request, employee)
    context = {"next": _next(request)}
    if request.method == "POST":
        if signing_in.give_code(request, employee=employee, code=request.POST.get("code", "")):
            return _go_on(request)
        context["error"] = _WRONG_CODE
    return render(request, "accounts/code.html", context)


def enrolment(request: HttpRequest, employee: Employee) -> HttpResponse:
    context = {"next": _next(request), **codes.for_the_app(employee, signing_in.key_to_enrol(request))}
    if "code" in request.POST:
        if recovery := signing_in.enrol(request, employee=employee, code=request.POST["code"]):
            return render(request, "accounts/recovery_codes.html", {"codes": recovery, "next": context["next"]})
        context["error"] = _WRONG_CODE
    return render(request, "accounts/enrol.html", context)


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    signing_in.sign_out(request)
    return redirect("sign-in")


def _next(request: HttpRequest) -> str:
    asked = request.POST.get("next") or request.GET.get("next", "")
    is_ours = asked.startswith("/") and asked.isprintable() and url_has_allowed_host_and_scheme(asked, None)
    return asked if is_ours and len(asked) < 1000 else reverse("home")


def _go_to(step: str, request: HttpRequest) -> HttpResponse:
    return HttpResponseRedirect(reverse(step, query={"next": _next(request)}))


def _go_on(request: HttpRequest) -> HttpResponse:
    return HttpResponseRedirect(_next(request))
