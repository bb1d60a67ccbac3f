"""The data migrations of people, each run with the models that it is given in an upgrade."""

from importlib import import_module

import pytest
from django.db.migrations.loader import MigrationLoader

from accounts import codes
from railroad.models import Employee, Railroad
from tests.accounts.people import Visitor, code_for

qualifying = import_module("railroad.migrations.0009_suspension_and_signal_qualification")
signing_out = import_module("accounts.migrations.0002_end_sessions_without_a_code")


@pytest.fixture(scope="module")
def apps():
    return MigrationLoader(None).project_state(signing_out.Migration.dependencies).apps


def test_whoever_had_signal_in_their_craft_is_qualified(apps):
    Employee.objects.update(signal_qualified=False)
    Employee.objects.filter(username="bob").update(craft="Communications and SIGNALS")
    qualifying.qualify_the_maintainers(apps, None)
    assert {each.username for each in Employee.objects.filter(signal_qualified=True)} == {"bob", "cal"}


@pytest.mark.parametrize("required", [False, True])
def test_a_session_that_began_without_a_code_ends_if_one_is_needed_by_now(apps, required):
    amy, bob, dean = Visitor(), Visitor(), Visitor()
    dean.enrol("dean")
    Railroad.objects.update(require_second_factor=False)
    amy.give_password("amy"), bob.give_password("bob")
    person, key = Employee.objects.get(username="bob"), codes.new_key()
    assert codes.add_app(person, key, code_for(codes.for_the_app(person, key)["key"]))
    Railroad.objects.update(require_second_factor=required)
    assert (amy.signed_in_as, bob.signed_in_as) == ("amy", "bob")
    signing_out.sign_out_those_who_owe_a_code(apps, None)
    assert [each.signed_in_as for each in (amy, bob, dean)] == [None if required else "amy", None, "dean"]
