"""A restart of PostgreSQL kills every pooled connection at once.

Left alone, the pool finds that out one connection at a time, with a doubling pause after each, and requests
time out long after the database is back.
"""

from functools import partial
from typing import Any

import psycopg
from psycopg_pool import ConnectionPool

from dispatch.connection_count import pool_size
from dispatch.connections import Connection

# Its pause between tries to connect doubles too, so after an outage of a minute it would stay away for another.
# Giving up soon and starting afresh keeps the pause short.
KEEP_TRYING = {"reconnect_timeout": 2, "reconnect_failed": ConnectionPool.check}


def options() -> dict[str, Any]:
    """One idle connection is given back in each `max_idle`. By default a rush would keep its share for hours."""
    sizes = {"min_size": 1, "max_size": pool_size(), "max_idle": 30}
    return {"connection_class": Connection, "timeout": 10, **sizes, **KEEP_TRYING}


def recover_at_once(connection: Any, **signal: Any) -> None:
    if pool := connection.pool:
        pool._check = partial(_check, pool)  # Django passes its own `check`, so the settings cannot.


def _check(pool: ConnectionPool, candidate: Connection) -> None:
    try:
        candidate.check_primary()
        with candidate.promptly():
            pool.check_connection(candidate)
    except psycopg.OperationalError:
        pool.drain()
        raise
