"""API tokens, which are made and revoked on the server."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from knox.models import AuthToken

from accounts import journal
from railroad.models import Employee
from rulebook.errors import BadInput


@transaction.atomic
def issue_tokens(*, employees: Sequence[Employee], lifetime: timedelta | None) -> list[str]:
    for employee in employees:
        if not employee.is_active:
            raise BadInput("username", f"{employee.username} is no longer active, so a token would not work.")
    issued = [AuthToken.objects.create(user=employee, expiry=lifetime) for employee in employees]
    for employee, (row, _) in zip(employees, issued, strict=True):
        summary = f"{employee.name} was given an API token."
        journal.record("token.issued", summary, employee, actor=None, expires=row.expiry)
    return [token for _, token in issued]


@transaction.atomic
def revoke_tokens(*, employees: Sequence[Employee]) -> list[int]:
    """Returns how many each had."""
    counts = [AuthToken.objects.filter(user=employee).delete()[0] for employee in employees]
    for employee, count in zip(employees, counts, strict=True):
        if count:
            summary = f"The API tokens of {employee.name} were revoked."
            journal.record("token.revoked", summary, employee, actor=None, count=count)
    return counts
