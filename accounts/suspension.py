"""Suspension ends a person's access at once, whatever they hold. Their track stays held, and they stay on their train.

An actor of None is a command run on the server.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from accounts import journal
from audit import clock
from notices import services as notices
from railroad import ending_access, selectors, territory
from railroad import services as desks
from railroad.ending_access import Cause
from railroad.models import Desk, Employee
from railroad.writes import writing
from rulebook.errors import BadInput, Forbidden


def suspend(*, employee_id: int, reason: str, actor: Employee | None) -> None:
    """A second time changes nothing."""
    with _on(employee_id, actor) as employee:
        if employee == actor:
            raise Forbidden("Another supervisor must suspend you.")
        if employee.suspended_at:
            return
        if list(selectors.supervisors()[:2]) == [employee]:
            raise BadInput("", f"{employee.name} is the only supervisor who can sign in. Add another first.")
        employee.suspended_at, employee.suspension_reason = clock.now(), reason
        employee.save(update_fields=["suspended_at", "suspension_reason"])
        # The desks are locked before the journal is: someone may be leaving one just now.
        desks.lock_desks()
        ending_access.end(employee, Cause.SUSPENDED, actor=actor)
        summary = f"{employee.name} was suspended: {reason}"
        journal.record("account.suspended", summary, employee, actor=actor, reason=reason)
        for desk in desks.take_off_desks(dispatcher=employee, actor=actor):
            _call_for_a_dispatcher(desk, employee, actor)


def reinstate(*, employee_id: int, reason: str, actor: Employee | None) -> None:
    """They may sign in again, with their password and codes. Nothing that the suspension ended comes back."""
    with _on(employee_id, actor) as employee:
        if employee.suspended_at:
            employee.suspended_at, employee.suspension_reason = None, ""
            employee.save(update_fields=["suspended_at", "suspension_reason"])
            summary = f"The suspension of {employee.name} was lifted: {reason}"
            journal.record("account.reinstated", summary, employee, actor=actor, reason=reason)


@contextmanager
def _on(employee_id: int, actor: Employee | None) -> Iterator[Employee]:
    """Behind the lock that every change of people takes, so two supervisors cannot each suspend the other."""
    with territory.changing():
        if actor and not selectors.supervisors().filter(id=actor.id).exists():
            raise Forbidden("Only a supervisor suspends someone, or lifts a suspension.")
        yield Employee.objects.get(id=employee_id)


def _call_for_a_dispatcher(desk: Desk, employee: Employee, actor: Employee | None) -> None:
    text = (
        f"{employee.why_no_access}, which left the {desk.name} desk with no dispatcher. "
        "Everything on it stays in effect. Reassign it under Shift, or have a dispatcher take it."
    )
    with writing(desk.subdivisions.values_list("id", flat=True), actor=actor) as write:
        notices.tell_supervisors(write, text=text, subject=f"desk:{desk.id}")
