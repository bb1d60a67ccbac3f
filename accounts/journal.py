from typing import Any

from audit import services as journal
from railroad.models import Employee


def record(event: str, summary: str, employee: Employee, *, actor: Employee | None, **data: Any) -> None:
    """The journal learns that a secret was used or changed, never what it is."""
    data = {"username": employee.username, **data}
    journal.record(event=event, summary=summary, actor=actor, subject=f"employee:{employee.id}", data=data)
