"""One-time links, by which people choose their own passwords. A link never stands in for a one-time code."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet

from accounts import journal, services
from accounts.models import Link
from audit import clock
from railroad import ending_access
from railroad.models import Employee
from railroad.models.people import HAS_ACCESS
from rulebook.errors import BadInput, Forbidden

LIFETIME = timedelta(days=3)


def make(employee: Employee | None) -> str:
    """Returns the secret of a link that replaces any earlier one. The caller journals it."""
    secret = secrets.token_urlsafe(32)
    Link.objects.filter(employee=employee).delete()
    Link.objects.create(digest=_digest(secret), employee=employee, expires_at=clock.now() + LIFETIME)
    return secret


def live(secret: str) -> QuerySet[Link]:
    return Link.objects.filter(digest=_digest(secret), expires_at__gt=clock.now())


@transaction.atomic
def give(*, employee_ids: Sequence[int], actor: Employee | None) -> list[tuple[Employee, str]]:
    """A link for each of these people. Any password that they have works until they use it."""
    if actor and actor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor gives out password links.")
    people = Employee.objects.filter(id__in=employee_ids).select_for_update(no_key=True).order_by("name", "id")
    for employee in people:
        if employee == actor:
            raise BadInput("", "Change your own password under your name, where the current one is asked for.")
        if not employee.has_access:
            raise BadInput("", f"{employee.why_no_access}, so a link would not work.")
    given = [(employee, make(employee)) for employee in people]
    for employee in people:
        journal.record("password.link_made", f"A password link was made for {employee.name}.", employee, actor=actor)
    return given


def whose(secret: str) -> Employee | None:
    return Employee.objects.filter(HAS_ACCESS, link__in=live(secret)).first()


@transaction.atomic
def use(*, secret: str, password: str) -> Employee | None:
    """Set the password, which spends the link. None if the link is dead."""
    if (employee := whose(secret)) is None:
        return None
    employee = ending_access.lock(employee)
    # Looked for again behind the lock: of two uses at once, the second finds it gone.
    if not live(secret).exists():
        return None
    services.set_password(employee=employee, password=password, actor=employee)
    return employee


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
