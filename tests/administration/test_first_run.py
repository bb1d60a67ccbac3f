import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from accounts.models import Link
from administration import first_run
from audit.models import Entry
from railroad.models import Employee
from railroad.services import save_employee
from tests.accounts.people import PASSWORD, Visitor, code_for

FORM = {"name": "Pat Quinn", "initials": "PQ", "username": "pat", "new_password": PASSWORD, "again": PASSWORD}


def printed():
    return re.search(r"http://here(\S+)", first_run.way_in("http://here"))[1]


@pytest.fixture
def link(db):
    return printed()


def test_the_link_makes_a_supervisor_who_is_signed_in_only_once_codes_are_set_up(link):
    pat = Visitor()
    enrolment = pat.post(link, FORM, follow=True)
    assert (Employee.objects.get().role, pat.signed_in_as) == ("supervisor", None)
    assert pat.give_code(code_for(enrolment.context["key"]), next="/setup/").context["next"] == "/setup/"
    assert pat.signed_in_as == "pat"
    assert pat.get("/", follow=True).redirect_chain[-1][0] == "/setup/railroad/"
    assert first_run.way_in("http://here") == ""


def test_the_link_works_once_and_is_stored_nowhere(link):
    secret = link.split("/")[2]
    assert secret not in str(list(Link.objects.values()))
    assert [Visitor().get(link).status_code for _ in range(2)] == [200, 200]
    Visitor().post(link, FORM)
    assert Visitor().post(link, FORM | {"username": "second"}).status_code == 404
    assert Employee.objects.count() == 1
    assert secret not in str(list(Entry.objects.values()))


def test_of_several_who_use_the_link_at_once_one_becomes_the_administrator(transactional_db):
    secret = printed().split("/")[2]

    def claim(name):
        try:
            return first_run.create_administrator(
                secret=secret, username=name, name=name, initials="X", password=PASSWORD
            )
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(map(bool, pool.map(claim, "abcd"))) == Employee.objects.count() == 1


def test_the_link_dies_when_a_supervisor_is_imported(link):
    save_employee(username="sam", name="Sam", initials="S", role="supervisor")
    assert Visitor().post(link, FORM).status_code == 404
    assert first_run.way_in("http://here").endswith("password sam\n")


def test_a_link_dies_with_the_next_start_and_with_age(link, time_machine):
    newer = printed()
    assert [Visitor().get(each).status_code for each in (link, newer, "/first-run/x/")] == [404, 200, 404]
    time_machine.move_to(timezone.now() + timedelta(days=3, seconds=1))
    assert Visitor().post(newer, FORM).status_code == 404


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"again": "something else"}, "differ"),
        ({"new_password": "short", "again": "short"}, "too short"),
        ({"username": "DORA"}, "already a train or person"),
        ({"username": "\0"}, "Username"),
        ({"initials": ""}, "Initials"),
    ],
)
def test_a_mistake_keeps_the_link_and_what_was_typed(link, wrong, said):
    save_employee(username="dora", name="Dora", initials="D", role="dispatcher")
    answer = Visitor().post(link, FORM | wrong)
    assert (answer.status_code, Employee.objects.count()) == (400, 1)
    assert said in answer.text
    assert 'value="Pat Quinn"' in answer.text
    assert Visitor().post(link, FORM).status_code == 302


def test_behind_tls_the_link_has_the_public_name(db, settings):
    settings.SECURE_SSL_REDIRECT, settings.CSRF_TRUSTED_ORIGINS = True, ["https://dispatch.example.com"]
    assert "https://dispatch.example.com/first-run/" in first_run.way_in("http://here")
