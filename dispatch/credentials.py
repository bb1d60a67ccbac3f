"""API tokens, which are made and revoked on the server."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from knox.models import AuthToken

from accounts import journal
from railroad import ending_access, territory
from railroad.ending_access import Cause
from railroad.models import Employee
from rulebook.errors import BadInput


@transaction.atomic
def issue_tokens(*, employees: Sequence[Employee], lifetime: timedelta | None) -> list[str]:
    for employee in map(ending_access.lock, sorted(employees, key=lambda each: each.id)):
        if not employee.has_access:
            raise BadInput("username", f"{employee.why_no_access}, so a token would not work.")
    issued = [AuthToken.objects.create(user=employee, expiry=lifetime) for employee in employees]
    for employee, (row, _) in zip(employees, issued, strict=True):
        summary = f"{employee.name} was given an API token."
        journal.record("token.issued", summary, employee, actor=None, expires=row.expiry)
    return [token for _, token in issued]


@territory.changing()  # It journals as it goes from person to person, as an import does.
def revoke_tokens(*, employees: Sequence[Employee]) -> list[int]:
    """Returns how many each had."""
    counts = [sum(ending_access.end(each, Cause.TOKENS_REVOKED, actor=None).values()) for each in employees]
    for employee, count in zip(employees, counts, strict=True):
        if count:
            summary = f"The API tokens of {employee.name} were revoked."
            journal.record("token.revoked", summary, employee, actor=None, count=count)
    return counts
