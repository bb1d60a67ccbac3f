from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from audit import clock
from field import devices, selectors
from field.models import Device
from gateway.access import EVERYONE
from gateway.bodies import Body, Moment, Record, Text, optional_text
from gateway.paging import Page
from gateway.routes import Route, Routes
from railroad import selectors as railroad
from railroad.api import name_of
from railroad.models import Employee
from rulebook import devices as rules
from rulebook.errors import Forbidden

routes = Routes()
Data = dict[str, Any]


class DeviceRecord(Record):
    id = serializers.IntegerField()
    name = serializers.CharField()
    employee = serializers.CharField(source="employee.username")
    employee_name = serializers.CharField(source="employee.name")
    state = serializers.SerializerMethodField(help_text="`active`, `expired` or `revoked`.")
    enrolled_at = Moment()
    expires_at = Moment()
    synced_at = Moment(allow_null=True)
    clock_error = serializers.SerializerMethodField(help_text="Set if it was over 30 seconds out at its last sync.")
    revoked_at = Moment(allow_null=True)
    revoked_by = name_of("revoked_by.username")

    def get_state(self, device: Device) -> str:
        if device.revoked_at:
            return "revoked"
        return "active" if device.token_id and clock.now() < device.expires_at else "expired"

    def get_clock_error(self, device: Device) -> str | None:
        error = device.clock_error_seconds
        return rules.clock_error(error) if error and rules.clock_is_wrong(error) else None


class Renewal(Record):
    device = DeviceRecord()
    token = serializers.CharField(help_text="Shown this once.")


class Enrolment(Renewal):
    key = serializers.CharField(help_text="The device's HMAC-SHA-256 key, in hex. Shown this once.")


class DeviceQuery(Page):
    employee = optional_text()
    revoked = serializers.BooleanField(required=False)


class NewDevice(Body):
    name = Text()


class Proof(Body):
    proof = Text(help_text="The seal of `device:ID` under the device's key.")


class GivesSecrets(Route):
    """Only a signed-in browser may ask, so no token can make another. The answer is never kept for a replay."""

    def respond(self, request: Request, **arguments: Any) -> Response:
        if request.auth is not None:
            raise Forbidden("A device is enrolled from a signed-in browser, not with a token.")
        response = self._perform(request, arguments | {"session_key": request.session.session_key or ""})
        response["Cache-Control"] = "no-store"
        return response


def enrol_device(user: Employee, body: Data, session_key: str) -> Data:
    """From a signed-in browser only."""
    device, token = devices.enrol(employee=user, session_key=session_key, **body)
    return {"device": device, "token": token, "key": device.key}


def renew_device(user: Employee, id: int, body: Data, session_key: str) -> Data:
    """A new token, from a signed-in browser on that device."""
    device, token = devices.renew(device_id=id, employee=user, session_key=session_key, **body)
    return {"device": device, "token": token}


routes.append(GivesSecrets("post", "devices/", enrol_device, EVERYONE, Enrolment, NewDevice, status=201))
routes.append(GivesSecrets("post", "devices/<int:id>/renew/", renew_device, EVERYONE, Renewal, Proof))


@routes.listing("devices/", EVERYONE, DeviceRecord, DeviceQuery)
def list_devices(user: Employee, query: Data) -> QuerySet[Device]:
    """Your own. A supervisor sees everyone's."""
    found = selectors.devices(user)
    if query["employee"]:
        found = found.filter(employee=railroad.employee(query["employee"]))
    return found.filter(revoked_at__isnull=not query["revoked"]) if "revoked" in query else found


@routes.action("devices/<int:id>/revoke/", EVERYONE, DeviceRecord)
def revoke_device(user: Employee, id: int) -> Device:
    """By its owner or a supervisor. Its token, and the sign-in that set it up, stop working at once."""
    return devices.revoke(device_id=id, actor=user)
