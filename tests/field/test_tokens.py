"""What a device's token may do, and for how long. tests/api/test_access.py tries one on every route."""

from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from knox import auth
from knox.models import AuthToken

from field import devices
from field.models import Device
from gateway import field_work
from gateway.access import EVERYONE
from railroad.models import Employee, Railroad
from tests.field.conftest import Phone
from tests.field.test_devices import after

SUPERVISOR = {"username": "ivy", "name": "Ivy Ives", "initials": "II", "role": "supervisor"}


def test_a_supervisors_phone_does_field_work_and_no_more(shift):
    sam = Phone("sam")
    assert (
        sam.post("railroad/", {"require_second_factor": False}).status == sam.post("people/", SUPERVISOR).status == 403
    )
    assert Railroad.objects.get().require_second_factor
    assert sam.get("me/")["role"] == "supervisor"
    sam.post("defects/", {"subdivision": "Coast", "from": "52", "description": "Loose bolts"}).ok
    assert Employee.objects.get(username="sam").role == "supervisor"


def test_a_supervisors_phone_is_still_shown_every_emergency_and_acknowledges_it(shift):
    sam = Phone("sam")
    shift.post("emergencies/", {"kind": "washout", "subdivision": "Coast", "location": "22"}, "amy").ok
    copy = sam.get("field/copy/").ok
    assert len(copy["emergencies"]) == 1
    sam.post(f"notices/{copy['notices'][0]['id']}/acknowledge/").ok


def test_a_phone_gains_nothing_when_its_owner_is_promoted(shift, amy):
    shift.post("people/amy/change/", {"role": "supervisor"}, "sam").ok
    assert amy.post("people/", SUPERVISOR).status == 403


def test_a_route_of_a_new_kind_is_closed_to_devices_until_it_is_listed():
    assert not field_work.includes("post", "passwords/", EVERYONE)
    assert [field_work.includes(method, "me/", EVERYONE) for method in ("get", "post")] == [True, False]


def test_a_token_whose_device_is_revoked_as_it_is_checked_does_not_pass_for_a_plain_one(shift, monkeypatch):
    sam, checked = Phone("sam"), auth.TokenAuthentication.validate_user

    def revoked_meanwhile(self, token):
        devices.revoke(device_id=sam.id, actor=token.user)
        return checked(self, token)

    monkeypatch.setattr(auth.TokenAuthentication, "validate_user", revoked_meanwhile)
    assert sam.post("people/", SUPERVISOR).status == 401


@pytest.mark.parametrize("path", ["sync/", "field/copy/"])
def test_a_phone_that_syncs_stays_signed_in_and_one_that_stops_does_not(shift, amy, held, path):
    for days in (29, 58, 87):
        with after(days=days):
            amy.get(path).ok
            assert "amy" in shift.get("desk/board/", desk="South")["records"]["devices"]
    assert AuthToken.objects.get().expiry == Device.objects.get().expires_at
    with after(days=118):
        assert [amy.get(path).status for _ in range(2)] == [401, 401]


def test_a_token_is_extended_once_a_day_and_that_is_no_news_to_the_phone(shift, amy):
    cursor = amy.get("sync/")["cursor"]
    with after(hours=25), CaptureQueriesContext(connection) as queries:
        answers = [amy.get("sync/", after=cursor).ok for _ in range(3)]
        left = datetime.fromisoformat(answers[-1]["expires_at"]) - timezone.now()
    assert timedelta(days=29, hours=23) < left <= timedelta(days=30)
    assert sum('UPDATE "knox_authtoken"' in each["sql"] for each in queries) == 1
    assert (shift.events().count("device.extended"), answers[-1]["results"]) == (1, [])
    assert shift.get("sync/", "amy")["expires_at"] is None


@pytest.mark.parametrize(("days", "revoked"), [(2, True), (31, False)])
def test_a_sync_that_was_let_in_just_before_revives_no_token(shift, amy, days, revoked):
    before = Device.objects.get().expires_at
    if revoked:
        shift.post(f"devices/{amy.id}/revoke/", user="sam").ok
    with after(days=days):
        assert devices.keep_signed_in(device_id=amy.id).expires_at == before
        assert amy.get("sync/").status == 401
