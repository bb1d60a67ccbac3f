from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from railroad.models import Employee
from tests.accounts.people import PASSWORD, Visitor, code_for


def signed_in(username):
    visitor = Visitor()
    visitor.force_login(Employee.objects.get(username=username))
    return visitor


@pytest.mark.parametrize(
    ("username", "hours", "lasts"),
    [("dora", 24 * 60, True), ("dean", 11, True), ("dean", 13, False), ("amy", 24 * 13, True), ("amy", 24 * 15, False)],
)
def test_an_idle_session_ends_unless_its_dispatcher_has_a_desk(username, hours, lasts):
    visitor = signed_in(username)
    with time_machine.travel(timezone.now() + timedelta(hours=hours)):
        assert visitor.signed_in_as == (username if lasts else None)


def test_a_session_in_use_does_not_time_out():
    visitor = signed_in("sam")
    with time_machine.travel(timezone.now()) as clock:
        for _ in range(3):
            clock.shift(timedelta(hours=11))
            assert visitor.signed_in_as == "sam"


def change(visitor, old=PASSWORD, new="approach medium", again=None):
    return visitor.post("/account/", {"password": old, "new_password": new, "again": again or new})


def test_changing_a_password_keeps_this_session_and_ends_the_others(shift):
    here, there = signed_in("amy"), signed_in("amy")
    assert change(here).status_code == 302
    assert (here.signed_in_as, there.signed_in_as, shift.events()[-1]) == ("amy", None, "password.set")
    assert Visitor().give_password("amy", "approach medium").status_code == 302


@pytest.mark.parametrize(
    ("given", "error"),
    [({"old": "wrong"}, "not your current"), ({"new": "short"}, "too short"), ({"again": "other"}, "differ")],
)
def test_a_bad_change_of_password_says_why_and_changes_nothing(given, error):
    assert error in change(signed_in("amy"), **given).context["password_error"]
    assert Employee.objects.get(username="amy").check_password(PASSWORD)


def test_setting_up_codes_and_replacing_recovery_codes_need_the_password():
    visitor = signed_in("amy")
    assert visitor.post("/account/codes/", {"code": "123456"}).url == "/account/"
    assert "key" not in visitor.post("/account/codes/", {"password": "wrong"}).context
    key = visitor.post("/account/codes/", {"password": PASSWORD}).context["key"]
    old = visitor.post("/account/codes/", {"code": code_for(key)}).context["codes"]
    new = visitor.post("/account/codes/", {"password": PASSWORD}).context["codes"]
    later = Visitor()
    later.give_password("amy")
    assert [later.give_code(code).status_code for code in (old[0], new[0])] == [200, 302]
