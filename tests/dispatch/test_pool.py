from contextlib import ExitStack

import psycopg
import pytest
from django.conf import settings
from django.db import connection
from psycopg_pool import ConnectionPool


@pytest.mark.django_db(transaction=True)
def test_the_first_request_after_the_database_drops_every_connection_succeeds():
    connection.ensure_connection()
    with ExitStack() as held:
        pids = [held.enter_context(connection.pool.connection()).info.backend_pid for _ in range(10)]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_terminate_backend(pid, 60000) FROM unnest(%s::int[]) pid", [pids])
    connection.connection.close()
    connection.close()

    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        assert cursor.fetchone()[0] not in pids


def outlast(refusals, **changed):
    """Get a connection from a pool like ours that is refused so many times. Returns the pauses that it asked for."""
    pauses, left = [], iter(range(refusals))

    class Away(psycopg.Connection):
        @classmethod
        def connect(cls, *args, **options):
            if next(left, None) is not None:
                raise psycopg.OperationalError("the database is away")
            return super().connect(*args, **options)

    class Hurried(ConnectionPool):
        def schedule_task(self, task, delay):
            if type(task).__name__ == "AddConnection":
                pauses.append(delay)
                delay = 0
            super().schedule_task(task, delay)

    options = settings.DATABASES["default"]["OPTIONS"]["pool"] | {"connection_class": Away} | changed
    with Hurried(kwargs=connection.get_connection_params(), **options) as pool:
        pool.wait()
        with pool.connection() as found:
            assert found.execute("SELECT 1").fetchone() == (1,)
    return pauses


def test_however_long_the_database_is_away_it_is_tried_every_two_seconds(db):
    assert max(outlast(12)) <= 2


def test_a_pool_that_has_given_up_starts_afresh_by_itself(db):
    assert len(outlast(12, reconnect_timeout=0)) == 6
