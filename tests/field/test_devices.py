import hashlib
import hmac
from datetime import timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from knox.models import AuthToken

from tests.field.conftest import Phone, browser_of
from tests.shift import Answer, later


def seal(phone, text):
    return hmac.new(bytes.fromhex(phone.key), text.encode(), hashlib.sha256).hexdigest()


def after(**delta):
    return time_machine.travel(timezone.now() + timedelta(**delta))


def renew(phone, proof):
    path = f"/api/v1/devices/{phone.id}/renew/"
    return Answer(browser_of("amy").post(path, {"proof": proof}, "application/json"))


def test_each_device_gets_the_authority_under_its_own_key(amy, held):
    other = Phone("amy")
    [mine], [theirs] = (phone.get("field/copy/")["authorities"] for phone in (amy, other))
    assert mine["hmac"] == seal(amy, mine["document"]) != seal(other, mine["document"])
    assert theirs["hmac"] == seal(other, theirs["document"])
    assert amy.copies()[held["id"]]["lines"] == held["lines"]


def test_a_permit_is_sealed_as_an_authority_is(shift):
    shift.post("trains/", {"name": "CPR 9", "conductor": "gus"}).ok
    shift.list_train("CPR 9", "MP 72", "MP 78").ok
    gus = Phone("gus")
    [permit] = gus.get("field/copy/")["permits"]
    assert "CPR 9" in permit["document"]
    assert permit["hmac"] == seal(gus, permit["document"])


def test_an_authority_stays_in_the_copy_while_it_lasts_and_for_72_hours_after(shift, amy, held):
    with after(days=5):
        amy.release(held).ok
        with after(hours=71, minutes=59):
            assert amy.copies()[held["id"]]["state"] == "released"
        with after(hours=72, minutes=1):
            assert amy.copies() == {}


def test_the_copy_has_own_records_and_the_bulletins_around_them_in_a_fixed_number_of_queries(shift, amy, held):
    def read():
        with CaptureQueriesContext(connection) as queries:
            return amy.get("field/copy/").ok, len(queries)

    shift.bulletin("A", "MP 13", "MP 14", mph=10).ok
    amy.request("MP 20", "MP 21").ok
    _, few = read()
    shift.work("bob", "MP 40", "MP 41").ok
    shift.bulletin("A", "MP 40", "MP 41", mph=20).ok
    shift.bulletin("A", "Q1", "Q2", on="Quarry", mph=30).ok
    shift.work("amy", "MP 12", "MP 19", voids=held).ok
    amy.request("MP 22", "MP 23").ok
    copy, many = read()
    assert many == few
    assert [(line["mph"], line["yours"]) for line in copy["bulletin_lines"]] == [(10, True), (20, False)]
    assert (len(copy["authorities"]), [each["holder"] for each in copy["notices"]]) == (2, ["amy"])
    assert len(amy.get("field/copy/", subdivision="Quarry")["bulletin_lines"]) == 3


def test_a_token_is_hashed_and_expires_and_only_its_own_device_renews_it(amy):
    assert amy.token not in str(list(AuthToken.objects.values()))
    with after(days=31):
        assert amy.get("sync/").status == 401
        assert renew(amy, "guess").status == 403
        assert renew(amy, seal(amy, f"device:{amy.id}"))["device"]["state"] == "active"


def test_a_token_cannot_enrol_a_device(amy):
    assert amy.post("devices/", {"name": "Another"}).status == 403


def test_devices_are_revoked_one_by_one_by_their_owner_or_a_supervisor(shift, amy):
    spare, bob = Phone("amy"), Phone("bob")
    assert [shift.post(f"devices/{amy.id}/revoke/", user=user).status for user in ("bob", "dora")] == [404, 404]
    assert [each["id"] for each in bob.get("devices/")["results"]] == [bob.id]
    assert b"Amy Adams" not in browser_of("bob").get("/devices/").content
    assert b"Amy Adams" in browser_of("sam").get("/devices/").content
    shift.post(f"devices/{amy.id}/revoke/", user="sam").ok
    assert (amy.get("sync/").status, spare.get("sync/").status) == (401, 200)
    assert [phone.browser.get("/api/v1/me/").status_code for phone in (amy, spare)] == [401, 200]
    renew(amy, seal(amy, f"device:{amy.id}")).refused("device_revoked")


@pytest.mark.parametrize(
    ("seconds", "error"), [(30, None), (-30, None), (31, "31 seconds fast"), (-600, "10 minutes slow")]
)
def test_a_clock_more_than_30_seconds_out_is_flagged_and_journaled_once(shift, amy, seconds, error):
    with time_machine.travel(timezone.now(), tick=False):
        assert [amy.get("sync/", clock=later(seconds=seconds))["clock_error"] for _ in range(2)] == [error] * 2
    assert shift.get("devices/", "sam")["results"][0]["clock_error"] == error
    assert shift.events().count("device.clock_wrong") == bool(error)
