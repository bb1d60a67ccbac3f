"""Changes to how someone signs in. An actor of None is a command run on the server."""

from collections.abc import Collection

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest

from accounts import codes, journal, lockout
from accounts.models import Link
from railroad import ending_access, territory
from railroad.ending_access import Cause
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
    ending_access.end(employee, Cause.NEW_PASSWORD, actor=actor)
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
    ending_access.end(employee, Cause.CODES_RESET, actor=actor)
    summary = f"The one-time codes of {employee.name} were reset: {reason}"
    journal.record("second_factor.reset", summary, employee, actor=actor, reason=reason)


def shut_out(*, employee_ids: Collection[int | None]) -> None:
    """End all their access, as deactivating them does by itself."""
    with territory.changing():
        for employee in Employee.objects.filter(id__in=[each for each in employee_ids if each]).order_by("id"):
            ending_access.end(employee, Cause.DEACTIVATED, actor=None)


def _require_supervisor(actor: Employee | None) -> None:
    if actor and actor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor can do this.")
