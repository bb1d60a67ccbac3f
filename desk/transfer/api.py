from typing import Any

from django.db.models import QuerySet

from audit import clock
from desk.transfer import selectors, services
from desk.transfer.records import ApprovalRecord, TransferRecord, TransferWithItems
from gateway.access import DISPATCHERS, OFFICE, SUPERVISORS
from gateway.bodies import Body, Text, flag, optional_text
from gateway.paging import Page
from gateway.routes import Routes
from railroad import approvals
from railroad.api import desk_named
from railroad.models import Approval, Employee, Transfer

routes = Routes()
Data = dict[str, Any]


class TransferOffer(Body):
    to = Text(help_text="The incoming dispatcher's username.")
    note = optional_text(2000)


class Reassignment(Body):
    to = Text(help_text="The incoming dispatcher's username.")
    reason = Text(300)


class TransferAcceptance(Body):
    digest = Text(64, help_text="The `digest` of the list as you read it.")


class ApprovalDeclined(Body):
    reason = Text(300)


class OnlyOpen(Page):
    open = flag(help_text="Only those that still wait on someone.")


def _with_items(transfer: Transfer) -> Transfer:
    vars(transfer)["listing"] = selectors.standing(transfer)
    return transfer


@routes.create("desks/<path:name>/offer/", DISPATCHERS, TransferWithItems, TransferOffer)
def offer_desk(user: Employee, name: str, body: Data) -> Transfer:
    """Begin a transfer. You keep the desk until the other dispatcher accepts."""
    return _with_items(services.offer(desk=desk_named(name), dispatcher=user, **body))


@routes.create("desks/<path:name>/reassign/", SUPERVISORS, TransferWithItems, Reassignment)
def reassign_desk(user: Employee, name: str, body: Data) -> Transfer:
    """Give an abandoned desk to another dispatcher at once."""
    return _with_items(services.reassign(desk=desk_named(name), supervisor=user, **body))


@routes.listing("transfers/", OFFICE, TransferRecord, OnlyOpen)
def list_transfers(user: Employee, query: Data) -> QuerySet[Transfer]:
    found = selectors.transfers().defer("offered_items", "accepted_items")
    return found.filter(closed_at=None) if query["open"] else found


@routes.get("transfers/<int:id>/", OFFICE, TransferWithItems)
def get_transfer(user: Employee, id: int) -> Transfer:
    return _with_items(selectors.transfers().get(id=id))


@routes.action("transfers/<int:id>/accept/", DISPATCHERS, TransferWithItems, TransferAcceptance)
def accept_transfer(user: Employee, id: int, body: Data) -> Transfer:
    """Refused with `list_changed` unless the list still stands as it was read."""
    return _with_items(services.accept(transfer_id=id, dispatcher=user, **body))


@routes.action("transfers/<int:id>/decline/", DISPATCHERS, TransferWithItems)
def decline_transfer(user: Employee, id: int) -> Transfer:
    return _with_items(services.decline(transfer_id=id, dispatcher=user))


@routes.action("transfers/<int:id>/withdraw/", DISPATCHERS, TransferWithItems)
def withdraw_transfer(user: Employee, id: int) -> Transfer:
    return _with_items(services.withdraw(transfer_id=id, dispatcher=user))


@routes.listing("approvals/", OFFICE, ApprovalRecord, OnlyOpen)
def list_approvals(user: Employee, query: Data) -> QuerySet[Approval]:
    """A write refused with `countersignature_needed` or `consent_needed` makes one, and names it in `conflicts`."""
    return approvals.current(clock.now()).filter(state__in=approvals.OPEN) if query["open"] else approvals.approvals()


@routes.get("approvals/<int:id>/", OFFICE, ApprovalRecord)
def get_approval(user: Employee, id: int) -> Approval:
    return approvals.approvals().get(id=id)


@routes.action("approvals/<int:id>/give/", DISPATCHERS, ApprovalRecord)
def give_approval(user: Employee, id: int) -> Approval:
    """Countersign, or consent. Whoever asked then sends the same request again, under a new Idempotency-Key."""
    return approvals.give(approval_id=id, dispatcher=user)


@routes.action("approvals/<int:id>/decline/", DISPATCHERS, ApprovalRecord, ApprovalDeclined)
def decline_approval(user: Employee, id: int, body: Data) -> Approval:
    return approvals.decline(approval_id=id, dispatcher=user, **body)


@routes.action("approvals/<int:id>/withdraw/", DISPATCHERS, ApprovalRecord)
def withdraw_approval(user: Employee, id: int) -> Approval:
    return approvals.withdraw(approval_id=id, dispatcher=user)
