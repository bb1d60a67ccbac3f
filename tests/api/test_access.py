"""Every route against every kind of caller. What is expected is in table.py."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver, resolve

from audit import selectors as journal
from railroad.models import Desk, Employee
from tests.api.populated import CALLER, CHALLENGED, CHANNEL_PASSWORD, undone
from tests.api.table import ANONYMOUS, DEVICE, NOBODY, OFFICE, OWNER, PEOPLE, ROWS, SUPERVISOR
from tests.field.conftest import Phone, browser_of

pytestmark = pytest.mark.django_db

AMY = re.compile(r"\bamy\b", re.IGNORECASE)


@pytest.fixture(scope="module")
def credentials(made):
    """The headers of each caller: real sessions, and a real device's token."""
    cookies = {caller: browser_of(name).cookies["sessionid"].value for caller, name in PEOPLE.items()}
    sessions = {caller: {"Cookie": f"sessionid={value}"} for caller, value in cookies.items()}
    return {"anonymous": {}, "device": {"Authorization": f"Token {made.device['phone'].token}"}, **sessions}


@pytest.fixture(scope="module")
def secrets(made):
    """Texts that are looked for in every answer, each with those who may be shown it."""
    phone = made.device["phone"]
    return {
        CHALLENGED: OWNER | SUPERVISOR,
        CALLER: OFFICE,
        CHANNEL_PASSWORD: NOBODY,
        phone.key: NOBODY,
        phone.token: NOBODY,
        Employee.objects.get(username="amy").password: NOBODY,
        f'release_code\\":\\"{phone.code(made.coded)}': DEVICE,
    }


@pytest.fixture(scope="module")
def browser():
    return Client()


def ask(browser, row, made, headers):
    """The status, the text, and whether the journal grew. Being sent to sign in counts as a 401."""
    browser.cookies.clear()
    with undone():
        before = journal.cursor()
        body = {"data": row.data(made), "content_type": "application/json"} if row.method == "POST" else {}
        response = getattr(browser, row.method.lower())(row.url(made), headers=headers, **body)
        text, wrote = response.getvalue().decode(errors="replace"), journal.cursor() > before
    sent_to_sign_in = response.get("Location", "").startswith("/sign-in/?next=") and not row.allowed >= ANONYMOUS
    return 401 if sent_to_sign_in else response.status_code, text, wrote


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_nobody_reads_or_acts_on_what_is_not_theirs(row, made, browser, credentials, secrets):
    naming_amy = set()
    for caller, headers in credentials.items():
        status, text, wrote = ask(browser, row, made, headers)
        if caller in row.allowed:
            assert status in row.statuses, (caller, text[:500])
            naming_amy |= {caller} if AMY.search(text) else set()
        else:
            assert status in (401, 403, 404, row.refusal), (caller, text[:500])
            assert status == 409 or not wrote, caller
        assert [secret for secret, may in secrets.items() if secret in text and caller not in may] == [], caller
    if row.names_amy_to is None:
        assert "stranger" not in naming_amy
    else:
        assert naming_amy == row.names_amy_to


@pytest.mark.parametrize("owner", ["supervisor", "desk"])
def test_the_phone_of_someone_in_the_office_does_and_sees_no_more_than_a_strangers_session(
    owner, made, browser, secrets
):
    """Bob has no part in anything, so whatever more he could do in the place of one of them would be by the role."""
    with undone():
        Employee.objects.filter(username="bob").update(role=Employee.objects.get(username=PEOPLE[owner]).role)
        Desk.objects.filter(dispatcher__username=PEOPLE[owner]).update(dispatcher=Employee.objects.get(username="bob"))
        phone = {"Authorization": f"Token {Phone('bob').token}"}
        for row in ROWS:
            status, text, wrote = ask(browser, row, made, phone)
            is_page = row.path.startswith("/") and not row.allowed >= ANONYMOUS
            if {owner, "stranger"} <= row.allowed and not is_page and str(row) != "POST devices/":
                assert status in row.statuses, (str(row), text[:500])
                assert "stranger" in (row.names_amy_to or ()) or not AMY.search(text), str(row)
            else:
                assert status in (401, 403, 404, row.refusal), (str(row), text[:500])
                assert status == 409 or not wrote, str(row)
            assert [secret for secret in secrets if secret in text] == [], str(row)


def test_a_deactivated_person_keeps_nothing_by_session_or_token(made, browser, credentials):
    Employee.objects.update(is_active=False)
    for row in ROWS:
        if not row.allowed >= ANONYMOUS:
            for caller in (row.allowed & DEVICE) | set(sorted(row.allowed - DEVICE)[:1]):
                assert ask(browser, row, made, credentials[caller])[0] == 401, (str(row), caller)


def test_the_secrets_that_are_looked_for_can_be_found(made, browser, credentials, secrets):
    reads = [("device", "field/copy/"), ("owner", "safety/challenges/"), ("desk", "malfunctions/")]
    shown = "".join(browser.get(f"/api/v1/{path}", headers=credentials[caller]).text for caller, path in reads)
    assert {secret for secret in secrets if secret in shown} == {secret for secret, may in secrets.items() if may}


@pytest.mark.parametrize("caller", ["stranger", "sharer"])
def test_the_sync_feed_holds_only_what_someone_has_a_part_in(caller, made, browser, credentials):
    changes = browser.get("/api/v1/sync/", headers=credentials[caller]).json()["results"]
    shared = {f"authority:{made.shared['id']}", f"bulletin:{made.form_b['id']}"} if caller == "sharer" else set()
    assert changes
    assert {change["subject"] for change in changes if change["holder"] != PEOPLE[caller]} == shared


def test_another_site_cannot_post_with_a_signed_in_browser(made, credentials):
    careful = Client(enforce_csrf_checks=True)
    for row in ROWS:
        if row.method == "POST" and (callers := sorted(row.allowed - DEVICE)):
            assert ask(careful, row, made, credentials[callers[-1]])[0] == 403, str(row)


def routes(patterns, prefix=""):
    for each in patterns:
        route = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, route)
        elif view := getattr(each.callback, "view_class", None):
            methods = [method for method in view.http_method_names if hasattr(view, method) and method != "options"]
            yield from ((method.upper(), route) for method in methods)
        else:
            yield "PAGE", route


def test_the_table_knows_every_route():
    known = set()
    for row in ROWS:
        path = row.path if row.path.startswith("/") else f"/api/v1/{row.path}"
        route = resolve(re.sub(r"\{\w+\}", "1", path).partition("?")[0]).route
        known |= {(row.method, route), ("PAGE", route)}
    unknown = [each for each in routes(get_resolver().url_patterns) if each not in known]
    assert unknown == [], "Give each a row in tests/api/table.py."
