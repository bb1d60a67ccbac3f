"""How many connections to PostgreSQL a server may open. Nothing here imports Django."""

import logging
import os

from dispatch.connections import Connection

WORKER_THREADS = 4
_BESIDE_A_WEB_POOL = 2  # The listener, and the one that asks after a slow answer or for the health check.
_ALLOWED = "SELECT current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int"
logger = logging.getLogger(__name__)


def pool_size() -> int:
    return int(os.environ.get("CLEARPOINT_DATABASE_CONNECTIONS") or 16)


def most(*, web_processes: int, workers: int) -> int:
    return web_processes * (pool_size() + _BESIDE_A_WEB_POOL) + workers * (WORKER_THREADS + 1)


def warn_if_short(database_url: str, wanted: int) -> None:
    with Connection.connect(database_url, connect_timeout=10) as database:
        [(allowed,)] = database.ask(_ALLOWED)
    if wanted > allowed:
        advice = "Lower CLEARPOINT_DATABASE_CONNECTIONS or --workers, or raise max_connections."
        logger.warning("This server may open %s connections, and PostgreSQL allows %s. %s", wanted, allowed, advice)
