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


@pytest.fixture(scope="package")
def browser():
    if not chromium.program():
        pytest.skip("Chromium is not installed, so the browser tests did not run.")
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop on this thread, which Django takes for async code with connections of its own.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield chromium.launch(playwright)
        connections.close_all()


@pytest.fixture(scope="package")
def server(browser, django_db_setup, tmp_path_factory):
    with on_test_database(tmp_path_factory.mktemp("server")) as stack:
        yield stack.start()


@pytest.fixture
def visit(transactional_db, shift, server, browser):
    """Open a page as someone who is already signed in. A script error on any page fails the test."""
    contexts, errors = [], []

    def opened(path, user="dora", **options):
        context = browser.new_context(**{"base_url": server.url, "viewport": {"width": 1366, "height": 768}} | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: errors.append(error.error))
        if user:
            client = Client()
            client.force_login(Employee.objects.get(username=user))
            context.add_cookies([{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": server.url}])
        page = context.new_page()
        page.goto(path)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def desk(visit):
    return Desk(visit("/desk/"))
