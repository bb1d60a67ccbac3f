import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from dispatch import manage
from dispatch.errors import Failure


def test_data_of_another_major_version_is_not_hidden_by_a_new_empty_database(stack):
    (stack.data / "postgres" / "18").mkdir(parents=True)
    assert (
        "is PostgreSQL 18's, and this Clearpoint has PostgreSQL 16"
        in stack.run("serve", "--port", 0, check=False).stderr
    )
    assert [path.name for path in (stack.data / "postgres").iterdir()] == ["18"]


def test_data_that_a_newer_release_has_migrated_is_refused(db):
    manage.migrate()
    MigrationRecorder(connection).record_applied("claims", "9999_tomorrow")
    with pytest.raises(Failure, match=r"newer Clearpoint: it has claims\.9999_tomorrow"):
        manage.migrate()
