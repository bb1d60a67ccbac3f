from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from gateway.access import EVERYONE, OFFICE, SUPERVISORS
from gateway.bodies import Body, Choice, Moment, Record, Text, optional_text
from gateway.paging import Page
from gateway.routes import Routes
from notices import channels, selectors, services
from notices.models import OPEN, Channel, Delivery, Notice
from railroad import selectors as railroad
from railroad import territory
from railroad.api import name_of
from railroad.models import Employee
from rulebook import speech

routes = Routes()


class NoticeRecord(Record):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    text = serializers.CharField()
    speech = serializers.SerializerMethodField()
    subdivision = name_of("subdivision.name")
    subject = serializers.CharField()
    bulletin = serializers.IntegerField(source="bulletin_id", allow_null=True)
    authority = serializers.IntegerField(source="authority_id", allow_null=True)
    raised_at = Moment()
    escalated_at = Moment(allow_null=True)
    acknowledged_at = Moment(allow_null=True)
    acknowledged_by = name_of("acknowledged_by.username")
    acknowledged_via = serializers.CharField()
    withdrawn_at = Moment(allow_null=True)

    def get_speech(self, notice: Notice) -> str:
        return speech.say(notice.text)


class NoticeQuery(Page):
    holder = optional_text()
    subdivision = optional_text()
    kind = optional_text()
    acknowledged = serializers.BooleanField(required=False, help_text="`false` gives those still open.")


class ChannelRecord(Record):
    id = serializers.IntegerField()
    name = serializers.CharField()
    service = serializers.SerializerMethodField()
    audience = serializers.CharField()
    employee = name_of("employee.username")
    waiting = serializers.IntegerField(default=0, help_text="Messages not yet sent.")

    def get_service(self, channel: Channel) -> str:
        return channel.url.partition(":")[0]


class NewChannel(Body):
    name = Text()
    url = Text(1000, help_text="An Apprise URL. It is never shown again.")
    audience = Choice(Channel.Audience.values)
    employee = optional_text()


class DeliveryRecord(Record):
    id = serializers.IntegerField()
    channel = serializers.CharField(source="channel.name")
    address = serializers.CharField(help_text="Which of the channel's recipients it is for.")
    title = serializers.CharField()
    created_at = Moment()
    attempts = serializers.IntegerField()
    error = serializers.CharField()
    due_at = Moment()
    given_up_at = Moment(allow_null=True)


class DeliveryQuery(Page):
    given_up = serializers.BooleanField(required=False, help_text="`true` gives those given up in the last week.")


@routes.listing("notices/", EVERYONE, NoticeRecord, NoticeQuery)
def list_notices(user: Employee, query: dict[str, Any]) -> QuerySet[Notice]:
    """An employee sees their own and their train's."""
    found = selectors.visible_to(user)
    if query["holder"]:
        found = found.filter(holder=railroad.holder(query["holder"]))
    if query["subdivision"]:
        found = found.filter(subdivision=territory.current().subdivision(query["subdivision"]).id)
    if query["kind"]:
        found = found.filter(kind=query["kind"])
    if "acknowledged" in query:
        found = found.exclude(acknowledged_at=None) if query["acknowledged"] else found.filter(OPEN)
    return found


@routes.action("notices/<int:id>/acknowledge/", EVERYONE, NoticeRecord)
def acknowledge_notice(user: Employee, id: int) -> Notice:
    """By its holder, or by the dispatcher who heard the holder acknowledge it on the radio."""
    return services.acknowledge(notice_id=selectors.visible_to(user).get(id=id).id, actor=user)


@routes.listing("channels/", SUPERVISORS, ChannelRecord)
def list_channels(user: Employee, query: dict[str, Any]) -> QuerySet[Channel]:
    return selectors.channels()


@routes.create("channels/", SUPERVISORS, ChannelRecord, NewChannel)
def add_channel(user: Employee, body: dict[str, Any]) -> Channel:
    return channels.add(actor=user, **body)


@routes.action("channels/<int:id>/test/", SUPERVISORS, ChannelRecord)
def test_channel(user: Employee, id: int) -> Channel:
    """Send a test message, and retry the channel's failed ones now."""
    return channels.try_now(actor=user, channel_id=id)


@routes.action("channels/<int:id>/remove/", SUPERVISORS, ChannelRecord)
def remove_channel(user: Employee, id: int) -> Channel:
    return channels.remove(actor=user, channel_id=id)


@routes.listing("failed-deliveries/", OFFICE, DeliveryRecord, DeliveryQuery)
def list_failed_deliveries(user: Employee, query: dict[str, Any]) -> QuerySet[Delivery]:
    """Messages that have failed at least once and are still being retried."""
    return selectors.given_up() if query.get("given_up") else selectors.failing()
