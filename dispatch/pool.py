"""A restart of PostgreSQL kills every pooled connection at once.

Left alone, the pool finds that out one connection at a time, with a doubling pause after each, and requests
time out long after the database is back.
"""

from functools import partial
from typing import Any

import psycopg
from psycopg_pool import ConnectionPool

# Its pause between tries to connect doubles too, so after an outage of a minute it would stay away for another.
# Giving up soon and starting afresh keeps the pause short.
KEEP_TRYING = {"reconnect_timeout": 2, "reconnect_failed": ConnectionPool.check}


def recover_at_once(connection: Any, **signal: Any) -> None:
    if pool := connection.pool:
        pool._check = partial(_check, pool)  # Django passes its own `check`, so the settings cannot.


def _check(pool: ConnectionPool, candidate: psycopg.Connection) -> None:
    try:
        pool.check_connection(candidate)
    except psycopg.OperationalError:
        pool.drain()
        raise
