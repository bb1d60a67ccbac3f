"""Changes to how someone signs in. An actor of None is a command run on the server."""

from collections.abc import Collection

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest

from accounts import codes, journal, lockout
from accounts.models import Link
from railroad.models import Employee
from rulebook.errors import BadInput, Forbidden


def confirm_password(request: HttpRequest, *, employee: Employee, password: str) -> None:
    """An unattended screen is not enough to change an account. Call it outside a transaction, so a miss is counted."""
    if not lockout.guess(request, employee.username, "password", lambda: employee.check_password(password)):
        raise BadInput("password", "That is not your current password.")


@transaction.atomic
def set_password(*, employee: Employee, password: str, actor: Employee | None) -> None:
    try:
        validate_password(password, employee)
    except ValidationError as error:
        raise BadInput("password", " ".join(error.messages)) from None
    employee.set_password(password)
    employee.save(update_fields=["password"])
    Link.objects.filter(employee=employee).delete()
    journal.record("password.set", f"The password of {employee.name} was set.", employee, actor=actor)


@transaction.atomic
def renew_recovery_codes(*, employee: Employee) -> list[str]:
    recovery = codes.replace_recovery_codes(employee)
    journal.record("second_factor.renewed", f"{employee.name} took new recovery codes.", employee, actor=employee)
    return recovery


@transaction.atomic
def unlock(*, employee: Employee, actor: Employee | None) -> None:
    _require_supervisor(actor)
    was_locked = employee.username in lockout.locked_out()
    lockout.forget(employee)
    if was_locked:
        journal.record("sign_in.unlocked", f"The lock-out of {employee.name} was lifted.", employee, actor=actor)


@transaction.atomic
def reset_second_factor(*, employee: Employee, reason: str, actor: Employee | None) -> None:
    _require_supervisor(actor)
    if actor == employee:
        raise Forbidden("Another supervisor must reset your own one-time codes.")
    codes.remove(employee)
    summary = f"The one-time codes of {employee.name} were reset: {reason}"
    journal.record("second_factor.reset", summary, employee, actor=actor, reason=reason)


def shut_out(*, employee_ids: Collection[int | None]) -> None:
    """For people being deactivated. Their sessions and links would otherwise work again if they ever came back."""
    if theirs := set(map(str, employee_ids)):
        Link.objects.filter(employee__in=employee_ids).delete()
        keys = [each.pk for each in Session.objects.iterator() if each.get_decoded().get(SESSION_KEY) in theirs]
        Session.objects.filter(pk__in=keys).delete()


def _require_supervisor(actor: Employee | None) -> None:
    if actor and actor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor can do this.")
