import json
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from audit.models import Entry
from authorities.models import ReleaseCode
from railroad.models import Employee
from tests.field.conftest import Phone, browser_of
from tests.shift import joint, later


def wrong(code):
    return f"{(int(code) + 1) % 10000:04}"


def test_a_radio_release_needs_the_code_from_the_device_that_acknowledged(shift, amy, held):
    code = amy.code(held)
    shift.release(held).refused("release_code_needed")
    shift.release_part(held, "MP 12", "MP 13").refused("release_code_needed")
    shift.release(held, release_code=wrong(code)).refused("wrong_release_code")
    assert shift.release(held, release_code=" ".join(code))["state"] == "released"


def test_the_code_is_on_that_device_and_nowhere_else(shift, amy, held):
    ReleaseCode.objects.update(code="SECRET")
    shift.act(held, "shares", employee="bob").ok
    assert amy.code(held) == "SECRET"
    assert Phone("amy").code(held) is Phone("bob").code(held) is None
    seen = [shift.now(held), shift.get("desk/board/", desk="South"), shift.get("field/copy/", "amy")]
    shift.release_part(held, "MP 12", "MP 13", shared="briefed", release_code="SECRET").ok
    assert "SECRET" not in json.dumps([seen, list(Entry.objects.values("summary", "data"))])
    assert b"SECRET" not in browser_of("sam").get("/devices/").content


@pytest.mark.parametrize("acknowledged_by", ["dora", "amy"])
def test_the_radio_and_a_plain_token_make_no_code(shift, amy, acknowledged_by):
    sent = shift.work("amy", "MP 12", "MP 18", electronic=True)
    shift.act(sent, "acknowledge", acknowledged_by).ok
    assert shift.release(sent)["state"] == "released"


def test_the_holder_needs_no_code(amy, held):
    assert amy.release(held)["state"] == "released"


def test_five_wrong_codes_leave_only_a_countersignature(shift, amy, held):
    code = amy.code(held)
    for _ in range(5):
        shift.release(held, release_code=wrong(code)).refused("wrong_release_code")
    shift.release(held, release_code=code).refused("release_code_spent")
    shift.act(held, "countersign", "sam", reason="Called back on her own number").ok
    shift.release(held).ok


def test_a_countersignature_is_a_supervisors_and_opens_once_within_half_an_hour(shift, amy, held):
    amy.post(f"devices/{amy.id}/revoke/").ok
    assert [shift.act(held, "countersign", user, reason="Lost").status for user in ("dora", "amy")] == [403, 403]
    shift.act(held, "countersign", "sam").invalid("reason")
    assert shift.act(held, "countersign", "sam", reason="Phone in the river")["countersigned"]
    assert "Phone in the river" in shift.notices("amy", kind="countersigned")[0]["text"]
    with time_machine.travel(timezone.now() + timedelta(minutes=31)):
        shift.release(held).refused("release_code_needed")
    shift.release_part(held, "MP 12", "MP 13").ok
    shift.release(held).refused("release_code_needed")


def test_a_supervisor_who_has_taken_the_desk_cannot_use_their_own_countersignature(shift, held):
    shift.act(held, "countersign", "sam", reason="Lost").ok
    ReleaseCode.objects.update(countersigned_by=Employee.objects.get(username="dora"))
    shift.release(held).refused("own_countersignature")


def test_a_replacement_by_radio_is_no_way_round_the_code(shift, amy, held):
    code = amy.code(held)
    longer = shift.grant(shift.work("amy", "MP 12", "MP 19", voids=held))
    assert amy.code(longer) == code
    shorter = shift.work("amy", "MP 15", "MP 19", voids=longer, electronic=True)
    assert shorter["gives_up_track"]
    shift.act(shorter, "acknowledge").refused("release_code_needed")
    assert shift.now(longer)["state"] == "in_effect"
    shift.act(shorter, "acknowledge", release_code=code).ok
    shift.release(shorter).refused("release_code_needed")


def test_a_relief_by_radio_needs_the_outgoing_workers_code(shift, amy, held):
    relief = shift.act(held, "relief", employee="bob")
    shift.act(relief, "hand-over").refused("release_code_needed")
    shift.act(relief, "hand-over", release_code=amy.code(held)).ok
    assert not shift.grant(relief)["needs_release_code"]


def test_a_release_shows_only_what_will_really_protect_the_holder(shift, amy, held):
    other = shift.grant(shift.work("amy", "MP 16", "MP 20"))
    shift.work("amy", "MP 12", "MP 16", electronic=True).ok
    shift.form_b("amy", "MP 12", "MP 13").ok
    shift.on_line(shift.form_b("amy", "MP 14", "MP 15", starts=later(hours=1)), "confirm", by="amy")
    left = amy.act(held, "release/check").ok
    assert left["unprotected"] == ["Main between MP 12 and MP 16"]
    assert left["kept"] == [f"{other['title']}: {other['summary']}"]
    part = amy.act(held, "release/check", part={"track": "Main", "from": "MP 12", "to": "MP 13"}).ok
    assert part["unprotected"] == ["Main between MP 12 and MP 13"]
    assert "MP 13 and MP 18" in part["kept"][0]
    assert shift.now(held).holds == [("Main", "12.0", "18.0")]
    assert Phone("bob").act(held, "release/check").status == 404


def test_what_is_left_says_if_it_is_joint_or_past_its_time(shift, amy, held):
    shift.grant(shift.work("amy", "MP 20", "MP 24", until=later(minutes=5), **joint("bob", "MP 20", "MP 24")))
    with time_machine.travel(timezone.now() + timedelta(minutes=6)):
        [kept] = amy.act(held, "release/check").ok["kept"]
    assert kept.endswith(", joint with Bob Burke, past its time limit")


def test_a_compared_form_b_counts_as_protection(shift, amy, held):
    form_b = shift.form_b("amy", "MP 12", "MP 18")
    shift.acknowledge_notices("amy")
    shift.on_line(form_b, "confirm", by="amy").ok
    assert amy.act(held, "release/check")["unprotected"] == []


def test_an_unacknowledged_replacement_is_no_way_round_the_code(shift, amy, held):
    code, new = amy.code(held), held
    for _ in range(2):
        new = shift.work("amy", "MP 12", "MP 13", voids=new, electronic=True).ok
    shift.release(new).refused("release_code_needed")
    shift.act(new, "acknowledge").refused("release_code_needed")
    assert shift.act(new, "acknowledge", release_code=code)["needs_release_code"]


def test_a_supervisors_hand_over_needs_no_code(shift, amy, held):
    new = shift.act(held, "relief", employee="bob").ok
    shift.act(new, "hand-over").refused("release_code_needed")
    assert shift.act(new, "hand-over", "sam", reason="Taken to hospital")["handed_over_at"]
