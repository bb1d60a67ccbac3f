import os

import pytest
from django.db import OperationalError, transaction
from django.db.backends.postgresql.operations import DatabaseOperations
from hypothesis import settings

from imports.services import import_territory
from railroad import territory as stored
from tests import railway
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


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """The journal and the claims refuse TRUNCATE, which is how Django empties the database after a test."""
    plain = DatabaseOperations.execute_sql_flush

    def flush(self, statements, tries=5):
        try:
            plain(self, ["SET LOCAL session_replication_role = replica", *statements])
        except OperationalError:
            # A server that shares the database may be in the middle of a read, and deadlock with the flush.
            if not tries:
                raise
            flush(self, statements, tries - 1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "execute_sql_flush", flush)
        yield


@pytest.fixture
def shift(db):
    """The test railway with Dora at the South desk. With `transactional_db` as well, its writes commit."""
    import_territory(path=railway.FILES)
    working = Shift()
    working.post("desks/South/take/").ok
    return working


@pytest.fixture(scope="session")
def territory(django_db_setup, django_db_blocker):
    """The test railway as the rulebook sees it, for tests that need no database of their own."""
    with django_db_blocker.unblock(), transaction.atomic():
        import_territory(path=railway.FILES)
        built = stored.current()
        transaction.set_rollback(True)
    return built


@pytest.fixture
def clock(shift, time_machine):
    """It stands at 0300 on Tuesday 2031-01-14."""
    return Clock(time_machine)
