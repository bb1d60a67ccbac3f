from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from authorities import selectors as authorities
from authorities.api import bodies
from authorities.api.authorities import answer, own
from authorities.api.records import AuthorityRecord
from authorities.drafts import Draft
from authorities.models import Authority
from bulletins.bodies import Reason
from field import protection, requests, selectors
from field.models import AuthorityRequest
from gateway.access import DISPATCHERS, EVERYONE, OPERATING
from gateway.bodies import Body, Choice, Moment, Record, Text, optional_text, several, strings
from gateway.paging import Page
from gateway.routes import Routes
from railroad import selectors as railroad
from railroad.models import Employee
from rulebook.limits import AtLastPoint
from rulebook.releases import Shared
from rulebook.requests import SignalCircuits
from rulebook.uses import Kind

routes = Routes()
Data = dict[str, Any]
ONE = "authority-requests/<int:id>"


class AuthorityRequestRecord(Record):
    id = serializers.IntegerField()
    state = Choice(AuthorityRequest.State.values)
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    summary = serializers.CharField()
    location = serializers.CharField()
    remarks = serializers.CharField()
    asked = serializers.DictField(help_text="A body for `grant/`, as it was when the request was made.")
    extends = serializers.IntegerField(source="extends_id", allow_null=True, help_text="The authority, for more time.")
    requested_at = Moment()
    requested_by = serializers.CharField(source="requested_by.username")
    decided_at = Moment(allow_null=True)
    reason = serializers.CharField(help_text="For declining it.")
    authority = serializers.IntegerField(source="authority_id", allow_null=True)
    changed = serializers.BooleanField(help_text="What was granted is not what was asked.")


class FromTheField(Body):
    location = Text(help_text="Where you are now: a milepost or a place.")
    remarks = optional_text(300)


class NewAuthorityRequest(FromTheField):
    kind = Choice(Kind)
    holder = optional_text(help_text="Your train. Left out, yourself.")
    limits = several(bodies.NewLimit(), min_length=1)
    at_last_point = Choice(AtLastPoint, required=False)
    until = Moment(required=False)
    behind = several(Text(), default=list)
    enters_at = optional_text(help_text="Where a worker will enter the track, if not at `location` (6.3).")
    signal_circuits = Choice(SignalCircuits, required=False, help_text="Beyond the limits. Required for foul time.")

    def validate(self, data: Data) -> Data:
        return bodies.with_movements(data)


class MoreTime(FromTheField):
    until = Moment()
    shared = Choice(Shared, required=False, help_text="A worker's statement.")


class AuthorityRequestQuery(Page):
    state = Choice(AuthorityRequest.State.values, required=False)


class PartToRelease(bodies.OnTheLimits):
    track = Text()


class ToRelease(Body):
    part = PartToRelease(required=False, help_text="Left out, the whole authority.")


class ProtectionLeft(Record):
    kept = strings(help_text="What will still protect the holder.")
    unprotected = strings(help_text="The track given up that none of those covers.")


@routes.listing("authority-requests/", EVERYONE, AuthorityRequestRecord, AuthorityRequestQuery)
def list_authority_requests(user: Employee, query: Data) -> QuerySet[AuthorityRequest]:
    """An employee sees their own and their train's."""
    found = selectors.requests_for(user)
    return found.filter(state=query["state"]) if "state" in query else found


@routes.create("authority-requests/", OPERATING, AuthorityRequestRecord, NewAuthorityRequest)
def request_authority(user: Employee, body: Data) -> AuthorityRequest:
    """It holds no track and is no authority."""
    draft = Draft(
        kind=Kind(body.pop("kind")),
        holder=body.pop("holder") or user.username,
        limits=tuple(map(bodies.limit_request, body.pop("limits"))),
        at_last_point=body.pop("at_last_point", ""),
        until=body.pop("until", None),
        behind=tuple(body.pop("behind")),
    )
    return requests.ask(draft=draft, actor=user, **body)


@routes.create("authorities/<int:id>/more-time/", OPERATING, AuthorityRequestRecord, MoreTime)
def request_more_time(user: Employee, id: int, body: Data) -> AuthorityRequest:
    """The time limit stands until a replacement has been granted and acknowledged."""
    return requests.ask_more_time(authority_id=own(user, id), actor=user, **body)


@routes.get(f"{ONE}/", EVERYONE, AuthorityRequestRecord)
def get_authority_request(user: Employee, id: int) -> AuthorityRequest:
    return selectors.requests_for(user).get(id=id)


@routes.create(f"{ONE}/grant/", DISPATCHERS, AuthorityRecord, bodies.NewAuthority)
def grant_authority_request(user: Employee, id: int, body: Data) -> Authority:
    """Takes the body of `authorities/`: the request's `asked`, changed or not. Answers the authority."""
    return answer(requests.grant(request_id=id, draft=bodies.draft(body), dispatcher=user))


@routes.action(f"{ONE}/decline/", DISPATCHERS, AuthorityRequestRecord, Reason)
def decline_authority_request(user: Employee, id: int, body: Data) -> AuthorityRequest:
    return requests.decline(request_id=id, dispatcher=user, **body)


@routes.action(f"{ONE}/withdraw/", OPERATING, AuthorityRequestRecord)
def withdraw_authority_request(user: Employee, id: int) -> AuthorityRequest:
    return requests.withdraw(request_id=selectors.requests_for(user).get(id=id).id, actor=user)


@routes.action("authorities/<int:id>/release/check/", EVERYONE, ProtectionLeft, ToRelease)
def check_protection_left(user: Employee, id: int, body: Data) -> protection.Left:
    """What the holder will have left after a release. Nothing is released."""
    part = bodies.between(body["part"]) if "part" in body else None
    return protection.left_after(railroad.only_own(authorities.authorities(), user).get(pk=id), part)
