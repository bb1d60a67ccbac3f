import pytest
from django.db.backends.postgresql.operations import DatabaseOperations


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """The journal and the claims refuse TRUNCATE, which is how Django empties the database after a test."""
    plain = DatabaseOperations.execute_sql_flush
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            DatabaseOperations,
            "execute_sql_flush",
            lambda self, statements: plain(self, ["SET LOCAL session_replication_role = replica", *statements]),
        )
        yield
