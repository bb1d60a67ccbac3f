from typing import Any

from rest_framework import serializers

from audit import clock
from field import devices, feed, places
from gateway import access
from gateway.access import EVERYONE
from gateway.bodies import Body, Moment, Record, documents, strings
from gateway.routes import Routes
from railroad.models import Employee

routes = Routes()
Data = dict[str, Any]


class SyncQuery(Body):
    after = serializers.IntegerField(default=0, min_value=0, max_value=2**62, help_text="The last `cursor`.")
    limit = serializers.IntegerField(default=500, min_value=1, max_value=1000)
    clock = Moment(required=False, help_text="What the device's clock reads.")


class Change(Record):
    sequence = serializers.IntegerField()
    at = Moment()
    event = serializers.CharField()
    subject = serializers.CharField()
    holder = serializers.CharField()
    summary = serializers.CharField()


class Sync(Record):
    results = Change(many=True)
    cursor = serializers.IntegerField()
    more = serializers.BooleanField()
    now = Moment()


class Places(Record):
    version = serializers.CharField()
    subdivisions = documents()
    people = documents()
    trains = strings()


@routes.get("sync/", EVERYONE, Sync, SyncQuery)
def sync(user: Employee, query: Data) -> Data:
    """The changes that concern you, oldest first. Keep `cursor` and send it as `after`."""
    if device_id := access.device_id(user):
        devices.note_sync(device_id=device_id, device_time=query.get("clock"))
    found = feed.changes(user, after=query["after"], limit=query["limit"])
    return {"results": found.entries, "cursor": found.cursor, "more": found.more, "now": clock.now()}


@routes.get("field/places/", EVERYONE, Places)
def get_places(user: Employee) -> Data:
    """The names of places, people and trains, for a device's forms."""
    return places.places()
