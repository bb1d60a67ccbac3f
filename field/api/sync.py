from typing import Any

from rest_framework import serializers

from audit import clock
from audit.models import Entry
from authorities.api.records import EmergencyRecord
from bulletins.records import BulletinLine, BulletinOrderRecord, FormBRequestRecord
from field import copies, devices, feed, places
from field.api.requests import AuthorityRequestRecord
from field.models import Device
from gateway import access
from gateway.access import EVERYONE
from gateway.bodies import Body, Moment, Record, documents, optional_text, strings
from gateway.routes import Routes
from notices.api import NoticeRecord
from occupants.records import NeedRecord
from railroad.models import Employee
from railroad.zones import ZoneRecord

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
    authority = serializers.SerializerMethodField(help_text="The id of the authority that it is about, if any.")

    def get_authority(self, entry: Entry) -> int | None:
        kind, _, key = entry.subject.partition(":")
        return int(key) if kind == "authority" else None


class Sync(Record):
    results = Change(many=True)
    cursor = serializers.IntegerField()
    more = serializers.BooleanField()
    now = Moment()
    clock_error = serializers.CharField(allow_null=True, help_text="Set if a device is over 30 seconds out (1.48).")
    expires_at = Moment(allow_null=True, help_text="When a device's token ends, unless it syncs again before.")


class CopyQuery(Body):
    subdivision = optional_text(help_text="One more whose bulletins are wanted, besides those you hold track on.")


class Sealed(Record):
    id = serializers.IntegerField()
    document = serializers.CharField(help_text="The record as JSON text, with `sealed_at` and any `release_code`.")
    hmac = serializers.CharField(allow_null=True, help_text="HMAC-SHA-256 of `document`, in hex. Only for a device.")


class KeptLine(BulletinLine):
    id = serializers.IntegerField()
    yours = serializers.BooleanField(help_text="It touches your limits, or you are its foreman or share it.")


class SpokenFor(Record):
    name = serializers.CharField()
    title = serializers.CharField()
    is_train = serializers.BooleanField()


class Copy(Record):
    cursor = serializers.IntegerField()
    now = Moment()
    territory_version = serializers.CharField()
    is_demo = serializers.BooleanField()
    holders = SpokenFor(many=True, help_text="You, and any train that you are crewing.")
    authorities = Sealed(many=True, help_text="Live, or ended in the last 72 hours.")
    permits = Sealed(many=True)
    notices = NoticeRecord(many=True, help_text="Those still to be acknowledged, most dangerous first.")
    need_to_know = NeedRecord(
        many=True, help_text="All in force on your track, acknowledged or not, most dangerous first."
    )
    emergencies = EmergencyRecord(
        many=True, help_text="Live ones that you called or were alarmed by, newest first. A supervisor gets all."
    )
    subdivisions = strings(help_text="Those of which `bulletin_lines` has every line in force.")
    bulletin_lines = KeptLine(many=True)
    bulletin_orders = BulletinOrderRecord(many=True)
    requests = AuthorityRequestRecord(many=True)
    form_b_requests = FormBRequestRecord(many=True)


class Places(Record):
    version = serializers.CharField()
    subdivisions = documents()
    people = documents()
    trains = strings()
    zones = ZoneRecord(many=True)


def _syncing(user: Employee) -> Device | None:
    device_id = access.device_id(user)
    return devices.keep_signed_in(device_id=device_id) if device_id else None


@routes.get("sync/", EVERYONE, Sync, SyncQuery)
def sync(user: Employee, query: Data) -> Data:
    """The changes that concern you, oldest first. Keep `cursor` and send it as `after`."""
    device = _syncing(user)
    error = devices.note_sync(device_id=device.id, device_time=query.get("clock")) if device else None
    found = feed.changes(user, after=query["after"], limit=query["limit"])
    position = {"cursor": found.cursor, "more": found.more, "now": clock.now()}
    return {"results": found.entries, "clock_error": error, "expires_at": device and device.expires_at, **position}


@routes.get("field/copy/", EVERYONE, Copy, CopyQuery)
def get_copy(user: Employee, query: Data) -> Data:
    """All that a device keeps for reading offline. Fetch it again when `sync/` has anything after its `cursor`."""
    return copies.copy_for(user, _syncing(user), **query)


@routes.get("field/places/", EVERYONE, Places)
def get_places(user: Employee) -> Data:
    """The names of places, people and trains, for a device's forms."""
    return places.places()
