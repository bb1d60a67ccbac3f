"""A desk changes hands in one step, with its track locked: it is never without a dispatcher, and never has two."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from desk.transfer import items, selectors
from railroad import selectors as railroad
from railroad import services as desks
from railroad.models import Desk, Employee, Transfer
from railroad.writes import Write, writing
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.transfers import RULE

State = Transfer.State


def offer(*, desk: Desk, to: str, dispatcher: Employee, note: str = "") -> Transfer:
    """The outgoing dispatcher keeps the desk, and goes on working it, until the other accepts."""
    with _on_desk(desk.id, dispatcher) as (write, desk):
        if desk.dispatcher != dispatcher:
            raise Forbidden(f"You do not have the {desk.name} desk.")
        incoming = _incoming(desk, to)
        if earlier := desk.transfers.filter(closed_at=None).first():
            first = "Withdraw its offer" if earlier.state == State.OFFERED else "Accept its list"
            raise Refusal("transfer_open", RULE, f"A transfer of this desk is open. {first} first.")
        transfer = _open(write, desk, State.OFFERED, incoming, note)
        summary = f"{dispatcher.name} offered the {desk.name} desk to {incoming.name}. {note}".strip()
        write.record("transfer.offered", summary, subject=transfer.subject, items=transfer.offered_items)
        return transfer


def reassign(*, desk: Desk, to: str, reason: str, supervisor: Employee) -> Transfer:
    """Nobody is there to hand over, so the desk moves at once. Its list waits for the new dispatcher to accept."""
    if supervisor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor reassigns a desk.")
    with _on_desk(desk.id, supervisor) as (write, desk):
        incoming, outgoing = _incoming(desk, to), desk.dispatcher.name if desk.dispatcher else "nobody"
        if desks.withdraw_open_transfer(desk):
            write.record("transfer.withdrawn", f"The open transfer of the {desk.name} desk gave way to a reassignment.")
        transfer = _open(write, desk, State.ASSIGNED, incoming, reason, supervisor)
        summary = f"{supervisor.name} reassigned the {desk.name} desk from {outgoing} to {incoming.name}: {reason}"
        _move(write, desk, transfer, "desk.reassigned", summary, reason=reason, items=transfer.offered_items)
        return transfer


def accept(*, transfer_id: int, digest: str, dispatcher: Employee) -> Transfer:
    """`digest` is of the list that the incoming dispatcher has read. It must be the list as it stands now."""
    with _on_transfer(transfer_id, dispatcher, "incoming") as (write, desk, transfer):
        now = selectors.standing(transfer)
        if digest != now.digest:
            raise Refusal("list_changed", RULE, "The list has changed since you read it. Read it again, then accept.")
        was_offered, transfer.accepted_items = transfer.state == State.OFFERED, [asdict(each) for each in now.items]
        changes = [asdict(each) for each in now.changes]
        _close(write, transfer, State.ACCEPTED, items=transfer.accepted_items, changes=changes)
        if was_offered and transfer.outgoing:
            _incoming(desk, dispatcher.username)  # An import may have changed their role since the offer.
            summary = f"{transfer.outgoing.name} handed the {desk.name} desk over to {dispatcher.name}."
            _move(write, desk, transfer, "desk.transferred", summary)
        return transfer


def decline(*, transfer_id: int, dispatcher: Employee) -> Transfer:
    with _on_transfer(transfer_id, dispatcher, "incoming") as (write, _, transfer):
        return _call_off(write, transfer, State.DECLINED)


def withdraw(*, transfer_id: int, dispatcher: Employee) -> Transfer:
    with _on_transfer(transfer_id, dispatcher, "outgoing") as (write, _, transfer):
        return _call_off(write, transfer, State.WITHDRAWN)


@contextmanager
def _on_desk(desk_id: int, actor: Employee) -> Iterator[tuple[Write, Desk]]:
    """The track is locked before the desk, as in every other write, so the list holds still and nothing deadlocks."""
    where = Desk.objects.get(id=desk_id).subdivisions.values_list("id", flat=True)
    with writing(where, actor=actor, refused="transfer.refused") as write:
        desk = Desk.objects.select_for_update(no_key=True).get(id=desk_id)
        write.attempt, write.subject = f"The transfer of the {desk.name} desk", f"desk:{desk.id}"
        yield write, desk


@contextmanager
def _on_transfer(transfer_id: int, actor: Employee, party: str) -> Iterator[tuple[Write, Desk, Transfer]]:
    with _on_desk(Transfer.objects.values_list("desk", flat=True).get(id=transfer_id), actor) as (write, desk):
        transfer = selectors.transfers().get(id=transfer_id)
        if actor != getattr(transfer, party):
            raise Forbidden(f"Only the {party} dispatcher can do this.")
        if transfer.closed_at:
            raise Refusal("wrong_state", RULE, f"This transfer is already {transfer.state}.")
        yield write, desk, transfer


def _incoming(desk: Desk, username: str) -> Employee:
    found = railroad.employee(username, field="to")
    if found.role != Employee.Role.DISPATCHER or not found.is_active:
        raise BadInput("to", f"{found.name} is not an active dispatcher.")
    if found.suspended_at:
        raise BadInput("to", f"{found.why_no_access}.")
    if found == desk.dispatcher:
        raise BadInput("to", f"{found.name} has this desk already.")
    return found


def _open(
    write: Write, desk: Desk, state: State, incoming: Employee, note: str, supervisor: Employee | None = None
) -> Transfer:
    return Transfer.objects.create(
        desk=desk,
        state=state,
        outgoing=desk.dispatcher,
        incoming=incoming,
        supervisor=supervisor,
        note=note,
        offered_at=write.now,
        offered_items=[asdict(each) for each in items.on_desk(desk)],
    )


def _call_off(write: Write, transfer: Transfer, state: State) -> Transfer:
    if transfer.state != State.OFFERED:
        raise Refusal("wrong_state", RULE, f"A supervisor has given this desk to {transfer.incoming.name} already.")
    _close(write, transfer, state)
    return transfer


def _close(write: Write, transfer: Transfer, state: State, **data: Any) -> None:
    assert write.actor
    transfer.state, transfer.closed_at = state, write.now
    transfer.save()
    did = {State.ACCEPTED: "accepted the list", State.DECLINED: "declined the offer"}.get(state, "withdrew the offer")
    summary = f"{write.actor.name} {did} of the {transfer.desk.name} desk."
    write.record(f"transfer.{state}", summary, subject=transfer.subject, **data)


def _move(write: Write, desk: Desk, transfer: Transfer, event: str, summary: str, **data: Any) -> None:
    desk.dispatcher, desk.taken_at = transfer.incoming, write.now
    desk.save(update_fields=["dispatcher", "taken_at"])
    to = transfer.incoming
    write.record(
        event, summary, subject=f"desk:{desk.id}", transfer=transfer.id, to=to.username, to_name=to.name, **data
    )
