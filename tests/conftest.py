import gc
import os

import pytest
from django.core.management.commands import flush
from django.db import transaction
from hypothesis import settings

from dispatch import live, pulse
from imports.services import import_territory
from railroad import territory as stored
from tests import database, railway
from tests.clock import Clock
from tests.shift import Shift

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=200)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be skipped."""
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"Skipped, which CI does not allow: {report.longrepr}"
    return report


def pytest_collection_finish():
    # Otherwise a good part of the run goes on searching Django's own objects for garbage.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def _empty_the_database_our_way():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", lambda *args, **options: database.empty())
        yield


@pytest.fixture(scope="session")
def start_of_shift(django_db_setup, django_db_blocker):
    def work():
        import_territory(path=railway.FILES)
        Shift().post("desks/South/take/").ok

    with django_db_blocker.unblock():
        return database.record(work)


@pytest.fixture
def shift(db, start_of_shift):
    """The test railway with Dora at the South desk. With `transactional_db` as well, its writes commit."""
    start_of_shift()
    return Shift()


@pytest.fixture(scope="session")
def territory(django_db_setup, django_db_blocker):
    """The test railway as the rulebook sees it, for tests that need no database of their own."""
    with django_db_blocker.unblock(), transaction.atomic():
        import_territory(path=railway.FILES)
        built = stored.current()
        transaction.set_rollback(True)
    return built


@pytest.fixture
def quick_pulse(monkeypatch):
    """For streams that are opened in this process."""
    monkeypatch.setattr(live, "pulse", pulse.Pulse())
    for module in (live, pulse):
        monkeypatch.setattr(module, "PULSE_SECONDS", 0.1)


@pytest.fixture
def clock(shift, time_machine):
    """It stands at 0300 on Tuesday 2031-01-14."""
    return Clock(time_machine)
