from datetime import timedelta

import pytest
import time_machine
from django.core.management import call_command
from django.utils import timezone

from accounts.services import set_password
from audit.models import Entry
from dispatch import credentials
from railroad.models import Employee
from tests.accounts.people import PASSWORD, Visitor, code_for


def halfway(username="dora"):
    visitor = Visitor()
    assert visitor.give_password(username).url.startswith("/sign-in/code/")
    return visitor


def test_a_password_alone_opens_no_page_and_no_route():
    visitor = halfway()
    for path in ("/", "/desk/", "/account/", "/account/codes/"):
        assert visitor.get(path).url.startswith("/sign-in/")
    assert visitor.get("/api/v1/authorities/").status_code == 401


def test_the_first_sign_in_enrols_and_is_journaled_without_its_secrets(shift):
    visitor = Visitor()
    key, recovery = visitor.enrol("DORA")
    assert (visitor.signed_in_as, len(set(recovery))) == ("dora", 10)
    visitor.post("/sign-out/")
    assert visitor.signed_in_as is None
    assert shift.events()[-3:] == ["second_factor.enrolled", "sign_in.succeeded", "sign_in.ended"]
    written = str(list(Entry.objects.values()))
    assert not any(secret in written for secret in (PASSWORD, key.replace(" ", ""), *recovery))


def test_a_wrong_code_enrols_nothing_and_keeps_the_key_on_screen():
    visitor = halfway()
    key = visitor.get("/sign-in/code/").context["key"]
    assert visitor.give_code("no\0pe").context["key"] == key
    assert visitor.signed_in_as is None
    assert halfway().get("/sign-in/code/").context["key"] != key


def test_someone_else_with_the_password_cannot_enrol_over_the_owner():
    other = halfway()
    key = other.get("/sign-in/code/").context["key"]
    Visitor().enrol("dora")
    other.give_code(code_for(key))
    assert other.signed_in_as is None


def test_a_code_works_once():
    key, _ = Visitor().enrol("dora")
    code, first, second = code_for(key, 1), halfway(), halfway()
    assert first.give_code(code, next="/notices/").url == "/notices/"
    second.give_code(code)
    assert (first.signed_in_as, second.signed_in_as) == ("dora", None)


def test_a_recovery_code_works_once_however_it_is_typed():
    _, recovery = Visitor().enrol("dora")
    first, second = halfway(), halfway()
    first.give_code(f" {recovery[0].upper()} ")
    assert Entry.objects.latest("sequence").summary == "Dora Diaz signed in with a recovery code."
    second.give_code(recovery[0])
    assert (first.signed_in_as, second.signed_in_as) == ("dora", None)


def test_half_a_sign_in_lapses_and_does_not_survive_a_new_password():
    _, recovery = Visitor().enrol("dora")
    slow, overtaken = halfway(), halfway()
    with time_machine.travel(timezone.now() + timedelta(minutes=11)):
        assert slow.give_code(recovery[0]).url.startswith("/sign-in/?")
    set_password(employee=Employee.objects.get(username="dora"), password="another long one", actor=None)
    assert overtaken.give_code(recovery[0]).url.startswith("/sign-in/?")


def test_where_codes_are_optional_only_those_who_have_them_are_asked(shift):
    Visitor().enrol("dora")
    shift.post("railroad/", {"require_second_factor": False}, user="sam").ok
    amy = Visitor()
    amy.give_password("amy")
    assert (amy.signed_in_as, halfway().signed_in_as) == ("amy", None)


@pytest.mark.parametrize("target", ["https://elsewhere.example/", "//elsewhere.example/", "javascript:x", "/\nx"])
def test_a_sign_in_never_leads_to_another_site(target):
    _, recovery = Visitor().enrol("dora")
    assert halfway().give_code(recovery[0], next=target).url == "/"


def test_a_supervisor_resets_anothers_codes_with_a_reason(shift):
    _, recovery = Visitor().enrol("dora")
    path = {each.username: f"accounts/{each.id}/reset-second-factor/" for each in Employee.objects.all()}
    assert shift.post(path["dora"], {"reason": "Lost phone"}, user="dean").status == 403
    assert shift.post(path["sam"], {"reason": "Lost phone"}, user="sam").status == 403
    shift.post(path["dora"], user="sam").invalid("reason")
    assert shift.post(path["dora"], {"reason": "Lost phone"}, user="sam").ok["second_factor"] is False
    assert shift.events()[-1] == "second_factor.reset"
    visitor = halfway()
    assert "key" in visitor.give_code(recovery[0]).context
    assert visitor.signed_in_as is None


def test_the_only_supervisor_is_reset_from_the_command_line():
    Visitor().enrol("sam")
    call_command("unlock", "sam", "--reset-codes", "Lost phone")
    assert "key" in halfway("sam").get("/sign-in/code/").context


def test_a_token_needs_no_code():
    Visitor().enrol("dora")
    [token] = credentials.issue_tokens(employees=[Employee.objects.get(username="dora")], lifetime=None)
    assert Visitor(headers={"Authorization": f"Token {token}"}).signed_in_as == "dora"
