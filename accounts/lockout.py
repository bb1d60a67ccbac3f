"""Wrong passwords and wrong codes count together, by name. A lock-out stops new sign-ins and nothing else."""

from collections.abc import Callable
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.signals import user_login_failed
from django.db import connection, transaction
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

from accounts import journal
from railroad.models import Employee

_LOCKS = 7304


def counted_by(request: HttpRequest, credentials: Any) -> list[str]:
    """Never by address: an office shares one, and one person's slips must not keep every dispatcher out."""
    return ["username"]


def no_address(request: HttpRequest) -> None:
    """The journal keeps it. A proxy may pass on what is no IP address, which axes could not store."""


@transaction.atomic
def guess(request: HttpRequest, username: str, what: str, is_right: Callable[[], bool]) -> bool:
    """Try a password or a code, unless the name is locked out. On a lock-out, axes replaces the view's answer."""
    with connection.cursor() as cursor:
        # One guess at a time, or many sent at once would all be tried before any was counted.
        cursor.execute("SELECT pg_advisory_xact_lock(%s, hashtext(%s))", [_LOCKS, username])
    credentials = {"username": username}
    if AxesProxyHandler.is_locked(request, credentials):
        vars(request).update(axes_locked_out=True, axes_credentials=credentials)
        return False
    if is_right():
        return True
    user_login_failed.send(sender=__name__, credentials=credentials, request=request)
    # A name that is nobody's stays out of the journal: it may be a password typed in the wrong box.
    if employee := Employee.objects.filter(username=username).first():
        _record_failure(request, employee, what)
    return False


def _record_failure(request: HttpRequest, employee: Employee, what: str) -> None:
    address = request.META.get("REMOTE_ADDR")
    journal.record(
        "sign_in.failed", f"A wrong {what} was given for {employee.name}.", employee, actor=None, address=address
    )
    if vars(request).get("axes_locked_out"):
        summary = f"{employee.name} was locked out after {settings.AXES_FAILURE_LIMIT} failed sign-ins."
        journal.record("sign_in.locked_out", summary, employee, actor=None)


def locked_out() -> set[str]:
    """The usernames that are locked out now."""
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    counted = recent.values("username").annotate(failures=Sum("failures_since_start"))
    return {str(row["username"]) for row in counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


def forget(employee: Employee) -> None:
    AxesProxyHandler.reset_attempts(username=employee.username)
