"""Answering a request for a countersignature or for consent. `second_word` raises the requests and uses the answers."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db.models import QuerySet

from railroad.models import Approval, Employee
from railroad.writes import Write, writing
from rulebook.approvals import GOOD_FOR, RULES, Kind
from rulebook.errors import Forbidden, Refusal

State = Approval.State
OPEN = (State.REQUESTED, State.GIVEN)


def approvals() -> QuerySet[Approval]:
    return Approval.objects.select_related("requested_by", "answered_by", "desk")


def current(now: datetime) -> QuerySet[Approval]:
    """Those that wait on someone, and refusals that the asker has still to see."""
    return approvals().filter(state__in=(*OPEN, State.DECLINED), lapses_at__gt=now).order_by("id")


def give(*, approval_id: int, dispatcher: Employee) -> Approval:
    with _answering(approval_id, dispatcher) as (write, approval):
        _require_state(write, approval, State.REQUESTED)
        approval.lapses_at = write.now + GOOD_FOR
        return _answer(write, approval, State.GIVEN, f"{dispatcher.name} gave")


def decline(*, approval_id: int, dispatcher: Employee, reason: str) -> Approval:
    """Also takes back one that was given and has not been used."""
    with _answering(approval_id, dispatcher) as (write, approval):
        _require_state(write, approval, *OPEN)
        approval.reason = reason
        return _answer(write, approval, State.DECLINED, f"{dispatcher.name} declined")


def withdraw(*, approval_id: int, dispatcher: Employee) -> Approval:
    """The asker no longer wants it. One that was declined stays declined, and leaves the desk's queue."""
    with _on_approval(approval_id, dispatcher) as (write, approval):
        if approval.requested_by != dispatcher:
            raise Forbidden(f"Only {approval.requested_by.name}, who asked, can withdraw this.")
        _require_state(write, approval, *OPEN, State.DECLINED)
        approval.lapses_at = write.now
        if approval.state != State.DECLINED:
            approval.state = State.WITHDRAWN
        approval.save()
        summary = f"{dispatcher.name} withdrew the request for {approval.kind}. {approval.text}"
        write.record("approval.withdrawn", summary, approval=approval.id)
        return approval


@contextmanager
def _on_approval(approval_id: int, actor: Employee) -> Iterator[tuple[Write, Approval]]:
    """Under the lock of the write that would use it, so that it cannot be used and taken back at once."""
    where = Approval.objects.values_list("subdivision_ids", flat=True).get(id=approval_id)
    with writing(where, actor=actor, refused="approval.refused") as write:
        approval = approvals().get(id=approval_id)
        write.attempt, write.subject = f"An answer to a request for {approval.kind}", approval.subject
        write.holder = approval.holder
        yield write, approval


@contextmanager
def _answering(approval_id: int, dispatcher: Employee) -> Iterator[tuple[Write, Approval]]:
    with _on_approval(approval_id, dispatcher) as (write, approval):
        if not approval.is_for(dispatcher):
            who = f"who has the {approval.desk.name} desk" if approval.desk else "who is qualified, and did not ask"
            raise Forbidden(f"This is for a dispatcher {who}.")
        yield write, approval


def _require_state(write: Write, approval: Approval, *allowed: State) -> None:
    if (state := approval.state_at(write.now)) not in allowed or approval.lapses_at <= write.now:
        raise Refusal("wrong_state", RULES[Kind(approval.kind)], f"This request is already {state}.")


def _answer(write: Write, approval: Approval, state: State, did: str) -> Approval:
    approval.state, approval.answered_by, approval.answered_at = state, write.actor, write.now
    approval.save()
    why = f" Reason: {approval.reason}" if approval.reason else ""
    summary = f"{did} the {approval.kind} that {approval.requested_by.name} asked for. {approval.text}{why}"
    write.record(f"approval.{state}", summary, approval=approval.id)
    return approval
