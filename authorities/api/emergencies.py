from typing import Any

from authorities import whom_to_ring
from authorities.api.records import EmergencyRecord
from authorities.models import Hazard
from authorities.services import emergencies
from gateway.access import DISPATCHERS, EVERYONE
from gateway.bodies import Body, Choice, Text, optional_text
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


@routes.create("emergencies/", EVERYONE, EmergencyRecord, NewEmergency)
def call_emergency(user: Employee, body: Data) -> Hazard:
    """It protects all tracks there, and alarms the desk, the supervisors and all on or next along them (2.10).

    It is a hazard, and is ended like one.
    """
    return whom_to_ring.read_again(emergencies.call(actor=user, **body | {"kind": Kind(body["kind"])}))


@routes.action("places/<int:id>/overrun/", DISPATCHERS, EmergencyRecord)
def declare_overrun(user: Employee, id: int) -> Hazard:
    """For a place reported outside the reporter's authority, when that is where they really are."""
    return whom_to_ring.read_again(emergencies.declare_overrun(place_id=id, dispatcher=user))
