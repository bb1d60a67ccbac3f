from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts import links, signing_in
from railroad.models import Employee
from rulebook.errors import BadInput


@never_cache
@sensitive_post_parameters()
def password(request: HttpRequest, secret: str) -> HttpResponse:
    """Opening the link spends nothing, since a mail program may open it first."""
    employee, error = links.whose(secret), ""
    if employee and request.method == "POST":
        try:
            if employee := links.use(secret=secret, password=chosen_password(request)):
                return sign_in_with_it(request, employee, then=reverse("home"))
        except BadInput as mistake:
            error = mistake.detail
    if employee is None:
        return render(request, "accounts/dead_link.html", status=404)
    return render(request, "accounts/welcome.html", {"person": employee, "error": error})


def chosen_password(request: HttpRequest) -> str:
    if request.POST.get("new_password", "") != request.POST.get("again"):
        raise BadInput("again", "The two passwords differ.")
    return request.POST.get("new_password", "")


def sign_in_with_it(request: HttpRequest, employee: Employee, *, then: str) -> HttpResponse:
    """The ordinary sign-in, with its lock-out and its one-time code, but without typing the password a third time."""
    signing_in.sign_out(request)
    signing_in.give_password(request, username=employee.username, password=chosen_password(request))
    return redirect(reverse("sign-in-code", query={"next": then}) if signing_in.halfway(request) else then)
