from typing import Any

from rest_framework import serializers

from authorities import selectors, whom_to_ring
from authorities.api.authorities import ONE, own
from authorities.api.records import HazardRecord
from authorities.models import Hazard
from authorities.services import emergencies
from gateway.access import DISPATCHERS, EVERYONE, OPERATING
from gateway.bodies import Body, Choice, Moment, Record, Text, optional_text
from gateway.routes import Routes
from railroad.models import Employee
from rulebook.emergencies import Kind

routes = Routes()
Data = dict[str, Any]


class NewEmergency(Body):
    kind = Choice(Kind)
    subdivision = Text()
    location = Text(help_text="A milepost, station or switch.")
    to = optional_text(help_text="The other end, if it is a stretch.")
    reported_by = optional_text(help_text="A username, a train, or anyone's name. Left out, it is you.")
    description = optional_text(200)


class Overrun(Body):
    location = Text(help_text="How far it has gone.")
    track = optional_text(help_text="The track that it is on, if that is known.")
    subdivision = optional_text(help_text="Needed only if the place could be on either side of a junction.")


class Contact(Record):
    who = serializers.CharField()
    phone = serializers.CharField()
    why = serializers.CharField()


class Alarmed(Record):
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    acknowledged_at = Moment(allow_null=True)
    standing = serializers.CharField(help_text="Who has acknowledged it and when, in words.")


class EmergencyRecord(HazardRecord):
    alarmed = Alarmed(many=True, source="shown_alarmed", help_text="Those on the track or next along it.")
    ring = Contact(many=True, source="shown_contacts", help_text="Whom to ring, in order.")


def _answer(hazard: Hazard) -> Hazard:
    return whom_to_ring.add_to([selectors.hazards().get(pk=hazard.pk)])[0]


@routes.create("emergencies/", EVERYONE, EmergencyRecord, NewEmergency)
def call_emergency(user: Employee, body: Data) -> Hazard:
    """It protects all tracks there, and alarms the desk, the supervisors and all on or next along them (2.10).

    It is a hazard, and is ended like one.
    """
    return _answer(emergencies.call(actor=user, **body | {"kind": Kind(body["kind"])}))


@routes.create(f"{ONE}/overrun/", OPERATING, EmergencyRecord, Overrun)
def report_overrun(user: Employee, id: int, body: Data) -> Hazard:
    """An emergency. It may be onto another track, over a junction, or after the authority has ended."""
    return _answer(emergencies.report_overrun(authority_id=own(user, id), actor=user, **body))


@routes.action("places/<int:id>/overrun/", DISPATCHERS, EmergencyRecord)
def declare_overrun(user: Employee, id: int) -> Hazard:
    """For a place reported outside the reporter's authority, when that is where they really are."""
    return _answer(emergencies.declare_overrun(place_id=id, dispatcher=user))
