from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from authorities import ctc_routes, selectors
from authorities.api import bodies
from authorities.api.records import PermitRecord
from authorities.models import Permit
from authorities.services import ctc, permit_reliefs, permits
from gateway.access import DISPATCHERS, EVERYONE, OPERATING
from gateway.bodies import Body, Choice, Record, Text, flag, optional_text, several
from gateway.paging import Page
from gateway.routes import Routes
from railroad import territory
from railroad.models import Employee
from rulebook import waiting

routes = Routes()
Data = dict[str, Any]


class PermitQuery(Page):
    kind = Choice(Permit.Kind.values, required=False)
    live = serializers.BooleanField(required=False)


class Obstacle(Record):
    holder = serializers.CharField(allow_null=True)
    text = serializers.CharField()


class ListingRecord(PermitRecord):
    runs_toward = Obstacle(many=True, help_text="Limits, closed track and blocked track that it must be held short of.")


class NewListing(Body):
    train = Text()
    limits = several(bodies.OnATrack(), min_length=1, help_text="Its route, in the order of travel.")


class NewCoordination(bodies.OnATrack):
    train = Text()
    employee = Text()
    train_at = Text(help_text="Where the head of the train stands.")
    stopped_in_view = flag()
    within_one_block = flag(help_text="On signaled track, ahead of a train that proceeds.")


class NewBackUp(bodies.OnATrack):
    train = Text()
    train_length_feet = serializers.IntegerField(min_value=1, max_value=30_000)
    crossings_protected = flag()


class NewBlocking(bodies.OnATrack):
    kind = Choice([Permit.Kind.BLUE_SIGNAL, Permit.Kind.OUTFIT_CARS])
    employee = Text()
    blocks_applied = flag()


class NewHandOperation(Body):
    holder = Text()
    subdivision = Text()
    switch = Text()


class HoldersWord(Body):
    by = Text()


class PermitRelief(Body):
    employee = Text(help_text="Who takes it over.")
    by = optional_text(help_text="From the desk: its holder, whose word this is.")
    reason = optional_text(300, help_text="From a supervisor: why the holder cannot answer.")


class Passed(Body):
    past = Text()


@routes.listing("permits/", EVERYONE, PermitRecord, PermitQuery)
def list_permits(user: Employee, query: Data) -> QuerySet[Permit]:
    """CTC listings, train coordination, back-ups, switch blocking and hand operation."""
    found = selectors.permits_visible_to(user)
    if "kind" in query:
        found = found.filter(kind=query["kind"])
    return found.filter(ended_at__isnull=query["live"]) if "live" in query else found


@routes.create("permits/ctc-listing/", DISPATCHERS, ListingRecord, NewListing)
def list_train_in_ctc(user: Employee, body: Data) -> Permit:
    """The train gets a notice of each restriction on its route, and the desk is told whom it runs toward."""
    listing = ctc.list_train(
        train=body["train"], route=tuple(map(bodies.limit_request, body["limits"])), dispatcher=user
    )
    held = territory.current()
    vars(listing)["runs_toward"] = [
        {"holder": each.party and each.party.name, "text": waiting.described(held, each)}
        for each in ctc_routes.in_the_way(held, [listing])[listing.pk]
    ]
    return listing


@routes.create("permits/coordination/", OPERATING, PermitRecord, NewCoordination)
def coordinate_with_train(user: Employee, body: Data) -> Permit:
    """Working limits on a train's authority (6.3.1)."""
    return permits.coordinate(actor=user, **_with_where(body))


@routes.create("permits/back-up/", DISPATCHERS, PermitRecord, NewBackUp)
def permit_back_up(user: Employee, body: Data) -> Permit:
    """`from` is the rear of the train, and `to` is where the rear will stop (6.6)."""
    return permits.permit_back_up(dispatcher=user, **_with_where(body))


@routes.create("permits/blocking/", DISPATCHERS, PermitRecord, NewBlocking)
def block_switches(user: Employee, body: Data) -> Permit:
    """For blue signal (5.13) or occupied outfit cars (5.12)."""
    return permits.block_switches(kind=Permit.Kind(body.pop("kind")), dispatcher=user, **_with_where(body))


@routes.create("permits/hand-operation/", DISPATCHERS, PermitRecord, NewHandOperation)
def permit_hand_operation(user: Employee, body: Data) -> Permit:
    """Permission to operate a dual-control switch by hand (9.13)."""
    return permits.permit_hand_operation(dispatcher=user, **body)


@routes.action("permits/<int:id>/advance/", DISPATCHERS, PermitRecord, Passed)
def advance_listed_train(user: Employee, id: int, body: Data) -> Permit:
    return ctc.advance(permit_id=id, dispatcher=user, **body)


@routes.action("permits/<int:id>/end/", OPERATING, PermitRecord, HoldersWord)
def end_permit(user: Employee, id: int, body: Data) -> Permit:
    """On the word of its holder."""
    return permits.end_permit(permit_id=selectors.permits_visible_to(user).get(pk=id).pk, actor=user, **body)


@routes.create("permits/<int:id>/relief/", EVERYONE, PermitRecord, PermitRelief)
def relieve_permit_holder(user: Employee, id: int, body: Data) -> Permit:
    """Answers the same permit in the next employee's name. The old one ends in the same step."""
    permit_id = selectors.permits_visible_to(user).get(pk=id).pk
    return permit_reliefs.relieve(permit_id=permit_id, actor=user, **body)


def _with_where(body: Data) -> Data:
    rest = {name: value for name, value in body.items() if name not in ("subdivision", "track", "from", "to")}
    return rest | {"where": bodies.between(body)}
