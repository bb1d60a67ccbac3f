"""API tokens and passwords. The journal learns that they changed, never what they are."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from knox.models import AuthToken

from accounts import services as accounts
from audit import services as journal
from railroad.models import Employee
from rulebook.errors import BadInput


@transaction.atomic
def issue_tokens(*, employees: Sequence[Employee], lifetime: timedelta | None) -> list[str]:
    for employee in employees:
        if not employee.is_active:
            raise BadInput("username", f"{employee.username} is no longer active, so a token would not work.")
    issued = [AuthToken.objects.create(user=employee, expiry=lifetime) for employee in employees]
    for employee, (row, _) in zip(employees, issued, strict=True):
        _record("token.issued", f"{employee.name} was given an API token.", employee, expires=row.expiry)
    return [token for _, token in issued]


@transaction.atomic
def revoke_tokens(*, employees: Sequence[Employee]) -> list[int]:
    """Returns how many each had."""
    counts = [AuthToken.objects.filter(user=employee).delete()[0] for employee in employees]
    for employee, count in zip(employees, counts, strict=True):
        if count:
            _record("token.revoked", f"The API tokens of {employee.name} were revoked.", employee, count=count)
    return counts


def set_password(*, employee: Employee, password: str) -> None:
    accounts.set_password(employee=employee, password=password, actor=None)


def _record(event: str, summary: str, employee: Employee, **data: Any) -> None:
    data = {"username": employee.username, **data}
    journal.record(event=event, summary=summary, actor=None, subject=f"employee:{employee.id}", data=data)
