"""A real server, worker and broker on the test database, and the system's Chromium."""

import pytest
from django.db import connections
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from railroad.models import Employee
from tests import chromium
from tests.browser.desk import Desk
from tests.stack import on_test_database

PATIENCE_MS = 30_000  # Only ends a test that would otherwise hang.
# Loopback by another name, which a browser takes for plain HTTP on a network: no secure context.
PLAIN_HOST = "desk.test"
AS_USERS_HAVE_IT = [
    "--autoplay-policy=document-user-activation-required",
    f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1",
]


@pytest.fixture(scope="package")
def browser():
    if not chromium.program():
        pytest.skip("Chromium is not installed, so the browser tests did not run.")
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop on this thread, which Django takes for async code with connections of its own.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield chromium.launch(playwright, *AS_USERS_HAVE_IT)
        connections.close_all()


@pytest.fixture(scope="package")
def server(browser, django_db_setup, tmp_path_factory):
    with on_test_database(tmp_path_factory.mktemp("server")) as stack:
        stack.env["CLEARPOINT_HOSTS"] = PLAIN_HOST
        yield stack.start()


@pytest.fixture
def script_errors():
    """Any that are left here at the end fail the test."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def visit(transactional_db, shift, server, browser, script_errors):
    """Open a page as someone who is already signed in. `prepare` is given the browser's context first."""
    contexts = []

    def opened(path, user="dora", *, plain_http=False, prepare=None, **options):
        url = server.url.replace("127.0.0.1", PLAIN_HOST) if plain_http else server.url
        context = browser.new_context(**{"base_url": url, "viewport": {"width": 1366, "height": 768}} | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: script_errors.append(error.error))
        if user:
            client = Client()
            client.force_login(Employee.objects.get(username=user))
            context.add_cookies([{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": url}])
        if prepare:
            prepare(context)
        page = context.new_page()
        page.goto(path)
        return page

    yield opened
    for context in contexts:
        context.close()


@pytest.fixture
def desk(visit):
    return Desk(visit("/desk/"))
