from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts import codes, selectors, services, signing_in
from accounts.views.sign_in import enrolment
from accounts.views.welcome import chosen_password
from gateway.access import EVERYONE, SUPERVISORS
from railroad.models import Employee
from railroad.views import page
from rulebook.errors import BadInput


@page(EVERYONE)
def account(request: HttpRequest, user: Employee) -> HttpResponse:
    if request.method != "POST":
        return _account(request, user)
    try:
        new = chosen_password(request)
        services.confirm_password(request, employee=user, password=request.POST.get("password", ""))
        services.set_password(employee=user, password=new, actor=user)
    except BadInput as error:
        return _account(request, user, password_error=error.detail)
    update_session_auth_hash(request, user)
    return redirect(reverse("account", query={"changed": "yes"}))


@page(EVERYONE)
def second_factor(request: HttpRequest, user: Employee) -> HttpResponse:
    """Set up one-time codes, or take new recovery codes. Either begins with the password."""
    enrolled = codes.is_enrolled(user)
    if "code" in request.POST and signing_in.is_enrolling(request) and not enrolled:
        return enrolment(request, user)
    if "password" not in request.POST:
        return redirect("account")
    try:
        services.confirm_password(request, employee=user, password=request.POST["password"])
    except BadInput as error:
        return _account(request, user, codes_error=error.detail)
    if not enrolled:
        return enrolment(request, user)
    recovery = services.renew_recovery_codes(employee=user)
    return render(request, "accounts/recovery_codes.html", {"codes": recovery, "next": reverse("account")})


@page(SUPERVISORS)
def sign_ins(request: HttpRequest, user: Employee) -> HttpResponse:
    people = selectors.accounts().prefetch_related("desks")
    kept_out_first = sorted(people, key=lambda each: (not vars(each)["locked_out"], each.has_access, each.name))
    return render(request, "accounts/sign_ins.html", {"people": kept_out_first})


def _account(request: HttpRequest, user: Employee, **context: Any) -> HttpResponse:
    context |= {"enrolled": codes.is_enrolled(user), "codes_left": codes.recovery_codes_left(user)}
    return render(request, "accounts/account.html", context)
