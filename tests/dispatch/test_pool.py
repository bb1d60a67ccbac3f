from contextlib import ExitStack

import pytest
from django.db import connection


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
