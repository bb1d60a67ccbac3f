"""An occupant as the API, the desk and the phone are given it."""

from rest_framework import serializers

from gateway.bodies import Choice, Moment, Record, strings
from occupants.models import Need, Place
from railroad.api import name_of
from rulebook import speech
from rulebook.need_to_know import Danger, Role


class NeedRecord(Record):
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    kind = serializers.CharField()
    danger = serializers.SerializerMethodField(help_text="emergency, stop, occupied, speed or information.")
    text = serializers.CharField()
    speech = serializers.SerializerMethodField()
    subject = serializers.CharField()
    bulletin = serializers.IntegerField(source="bulletin_id", allow_null=True)
    notice = serializers.IntegerField(source="notice_id", allow_null=True, help_text="Null if it needed no notice.")
    since = Moment(source="began_at")
    people = strings(source="people_names", help_text="The names of those whose acknowledgement it is, or is to be.")
    acknowledged_at = Moment(allow_null=True)
    acknowledged_by = name_of("acknowledged_by.name")
    acknowledged_via = Choice(["", *Need.Via.values], allow_blank=True)
    standing = serializers.SerializerMethodField(help_text="Who has acknowledged it and when, in words.")

    def get_danger(self, need: Need) -> str:
        return Danger(need.danger).name.lower()

    def get_speech(self, need: Need) -> str:
        return speech.say(need.text)

    def get_standing(self, need: Need) -> str:
        return need.standing


class PlaceRecord(Record):
    id = serializers.IntegerField()
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    subdivision = serializers.CharField(source="subdivision.name")
    track = serializers.CharField(help_text="Empty if it is not known.")
    name = serializers.CharField()
    from_mp = serializers.SerializerMethodField(help_text="Null if the words name no point.")
    to_mp = serializers.SerializerMethodField()
    at = Moment()
    source = Choice(Place.Source.values)  # type: ignore[assignment]  # A serializer takes its fields off the class.
    said_by = serializers.CharField()
    recorded_by = serializers.CharField(source="recorded_by.username")
    subject = serializers.CharField()
    outside = serializers.BooleanField(source="is_outside", help_text="Of every authority of theirs, on TWC track.")
    settled_as = Choice(["", *Place.Settled.values], allow_blank=True)
    text = serializers.CharField(source="sentence")

    def get_from_mp(self, place: Place) -> str | None:
        return None if place.low is None else place.subdivision.scale.label(place.low)

    def get_to_mp(self, place: Place) -> str | None:
        return None if place.high is None else place.subdivision.scale.label(place.high)


class PresenceRecord(Record):
    role = Choice(Role)
    subject = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    in_charge = serializers.CharField(source="in_charge.name")
    in_charge_name = serializers.CharField(source="in_charge.title")
    authority = serializers.IntegerField(source="authority_id", allow_null=True)


class PersonAboard(Record):
    username = serializers.CharField()
    name = serializers.CharField()


class OccupantRecord(Record):
    id = serializers.IntegerField(source="holder.id")
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    is_train = serializers.BooleanField(source="holder.is_train")
    people = PersonAboard(many=True, help_text="The employee, or the train's crew.")
    under = PresenceRecord(many=True, source="presences")
    place = PlaceRecord(allow_null=True, help_text="The last known.")
    need_to_know = NeedRecord(many=True, source="needs", help_text="All in force on its track, most dangerous first.")


class Occupants(Record):
    results = OccupantRecord(many=True)
    next = serializers.CharField(allow_null=True, help_text="Always null: the list is of one moment, and comes whole.")
