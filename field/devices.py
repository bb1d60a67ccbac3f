"""Enrolling and revoking devices. The journal learns that they changed, never their secrets."""

import secrets
from datetime import datetime, timedelta

from django.contrib.sessions.models import Session
from django.db import transaction
from knox.models import AuthToken

from audit import clock
from audit import services as journal
from field import selectors
from field.models import Device
from occupants.endings import signed_in_again
from railroad import ending_access, territory
from railroad.models import Employee
from rulebook import devices
from rulebook.errors import Forbidden, Refusal

TOKEN_LIFETIME = timedelta(days=30)
EXTENDED_EVERY = timedelta(days=1)
MOST_DEVICES = 10
_RULE = "49 CFR 214.322"


@transaction.atomic
def enrol(*, employee: Employee, name: str, session_key: str = "") -> tuple[Device, str]:
    """Returns the device and its token, which cannot be had again."""
    ending_access.require_still_signed_in(employee)
    now = clock.now()
    if employee.devices.filter(token__isnull=False, expires_at__gt=now).count() >= MOST_DEVICES:
        raise Refusal("too_many_devices", _RULE, f"You have {MOST_DEVICES} devices. Have one revoked first.")
    device = Device(employee=employee, name=name, key=secrets.token_hex(32), enrolled_at=now)
    token = _give_token(device, session_key)
    signed_in_again(employee)
    _record(device, "enrolled", f"{employee.name} enrolled the device {name}.", employee)
    return device, token


@transaction.atomic
def renew(*, device_id: int, employee: Employee, proof: str, session_key: str) -> tuple[Device, str]:
    """A new token for a device that still has its key, so that it keeps its copies and its release codes."""
    ending_access.require_still_signed_in(employee)
    device = employee.devices.select_for_update().get(id=device_id)
    if not devices.is_sealed(device.key, device.subject, proof):
        raise Forbidden("Only that device can renew its token.")
    if device.revoked_at:
        raise Refusal("device_revoked", _RULE, f"{device.name} was revoked. Enrol it afresh.")
    token = _give_token(device, session_key)
    signed_in_again(employee)
    _record(device, "renewed", f"{employee.name} signed in again on the device {device.name}.", employee)
    return device, token


@transaction.atomic
def revoke(*, device_id: int, actor: Employee) -> Device:
    """Authorities that it acknowledged stay in effect, and still need their code or a countersignature."""
    territory.hold()  # As in `_locked`.
    device = selectors.devices(actor).select_for_update(of=["self"]).get(id=device_id)
    if device.revoked_at is None:
        AuthToken.objects.filter(pk=device.token_id).delete()
        # Or whoever has found the phone could set it up again without a password.
        Session.objects.filter(session_key=device.session_key).delete()
        device.token, device.revoked_at, device.revoked_by = None, clock.now(), actor
        device.save()
        _record(device, "revoked", f"{actor.name} revoked the device {device.name} of {device.employee.name}.", actor)
    return device


@transaction.atomic
def note_sync(*, device_id: int, device_time: datetime | None) -> str | None:
    """A clock is journaled when it goes wrong and when it is put right, not at every sync. Returns its error."""
    device, now = _locked(device_id), clock.now()
    was_wrong = devices.clock_is_wrong(device.clock_error_seconds)
    device.synced_at = now
    if device_time:
        device.clock_error_seconds = round((device_time - now).total_seconds())
    device.save(update_fields=["synced_at", "clock_error_seconds"])
    wrong = devices.clock_is_wrong(device.clock_error_seconds)
    error = devices.clock_error(device.clock_error_seconds or 0) if wrong else None
    if wrong != was_wrong:
        summary = f"The clock of the device {device.name} of {device.employee.name} is {error or 'right again'}."
        _record(device, "clock_wrong" if wrong else "clock_right", summary, device.employee)
    return error


def keep_signed_in(*, device_id: int) -> Device:
    """A device that syncs keeps its token for a whole lifetime more. One that has ended stays ended."""
    device, now = Device.objects.get(id=device_id), clock.now()
    if not _is_due(device, now):
        return device
    with transaction.atomic():
        device, until = _locked(device_id), now + TOKEN_LIFETIME
        if _is_due(device, now) and AuthToken.objects.filter(pk=device.token_id, expiry__gt=now).update(expiry=until):
            device.expires_at = until
            device.save(update_fields=["expires_at"])
            # With no holder, or it would be news to the phone and make it sync again.
            summary = f"The device {device.name} of {device.employee.name} synced, and stays signed in."
            journal.record(event="device.extended", summary=summary, actor=device.employee, subject=device.subject)
    return device


def _is_due(device: Device, now: datetime) -> bool:
    return device.expires_at <= now + TOKEN_LIFETIME - EXTENDED_EVERY


def _locked(device_id: int) -> Device:
    territory.hold()  # An import that deactivates its owner may have the journal's head before it wants this row.
    return Device.objects.select_for_update().get(id=device_id)


def _give_token(device: Device, session_key: str) -> str:
    device.session_key = session_key
    AuthToken.objects.filter(pk=device.token_id).delete()
    device.token, token = AuthToken.objects.create(user=device.employee, expiry=TOKEN_LIFETIME)
    device.expires_at = clock.now() + TOKEN_LIFETIME
    device.save()
    return token


def _record(device: Device, event: str, summary: str, actor: Employee) -> None:
    holder = device.employee.username
    journal.record(event=f"device.{event}", summary=summary, actor=actor, subject=device.subject, holder=holder)
