from datetime import timedelta

import time_machine
from axes.models import AccessAttempt
from django.utils import timezone

from tests.accounts.people import Visitor


def fail(username, times=5):
    return [Visitor().give_password(username, "wrong guess").status_code for _ in range(times)]


def test_five_failures_lock_a_name_out_however_it_is_spelt_and_nobody_else(shift):
    assert fail("dora", 3) + fail(" DORA", 2) == [200, 200, 200, 200, 429]
    assert Visitor().give_password("dora").status_code == 429
    assert Visitor().give_password("dean").status_code == 302
    assert shift.events()[-6:] == ["sign_in.failed"] * 5 + ["sign_in.locked_out"]


def test_a_lock_out_never_ends_a_working_session():
    working = Visitor()
    working.enrol("dora")
    assert fail("dora")[-1] == 429
    assert working.get("/desk/").status_code == 200
    assert working.post("/api/v1/trains/", {"name": "CPR 9"}, content_type="application/json").status_code == 201


def test_wrong_codes_count_and_the_right_password_does_not_clear_them():
    _, recovery = Visitor().enrol("dora")
    visitor = Visitor()
    for _ in range(5):
        visitor.give_password("dora")
        visitor.give_code("nope-nope")
    assert visitor.give_code(recovery[0]).status_code == 429
    assert visitor.signed_in_as is None
    assert "nope" not in str(list(AccessAttempt.objects.values()))


def test_a_whole_sign_in_clears_the_count():
    fail("dora", 4)
    Visitor().enrol("dora")
    assert fail("dora", 4) == [200] * 4


def test_a_supervisor_sees_and_lifts_a_lock_out(shift):
    fail("dora")
    [dora] = [each for each in shift.get("accounts/", user="sam").ok["results"] if each["locked_out"]]
    assert shift.post(f"accounts/{dora['id']}/unlock/", user="dean").status == 403
    assert shift.post(f"accounts/{dora['id']}/unlock/", user="sam").ok["locked_out"] is False
    assert shift.events()[-1] == "sign_in.unlocked"
    assert Visitor().give_password("dora").status_code == 302


def test_a_lock_out_lapses_and_trying_meanwhile_does_not_extend_it():
    fail("dora")
    with time_machine.travel(timezone.now() + timedelta(minutes=29)) as clock:
        assert fail("dora", 1) == [429]
        clock.shift(timedelta(minutes=2))
        assert Visitor().give_password("dora").status_code == 302


def test_an_unknown_name_is_answered_alike_and_stays_out_of_the_journal(shift):
    before = shift.events()
    assert fail("no\0body" * 100) == [200, 200, 200, 200, 429]
    assert Visitor().post("/sign-in/").status_code == 200
    assert shift.events() == before


def test_failures_count_whatever_a_proxy_gives_as_the_address():
    statuses = [Visitor(REMOTE_ADDR="unknown").give_password("dora", "wrong guess").status_code for _ in range(5)]
    assert statuses == [200, 200, 200, 200, 429]
