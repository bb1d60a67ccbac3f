"""A connection to PostgreSQL that never waits for good. Nothing here imports Django.

Keepalives find a peer that has gone. They do not find a proxy, a pooler or a frozen server that acknowledges every
packet and answers none. Nor would a limit on each statement do, since an import may rightly take minutes.
So when an answer is slow, a new connection asks the server whether it is still working on it.
"""

import logging
import threading
import time
import uuid
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, Self

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import tuple_row

from dispatch import primary

# libpq's parameters. DATABASE_URL may give others.
TIMEOUTS = {
    "connect_timeout": 3,
    "keepalives": 1,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}
QUIET_SECONDS = 3.0
_IN_FLIGHT_SECONDS = 0.5  # The answer may have left the server just before it was asked.
# The same from the server's end, or a machine that vanished in mid-write would hold the journal's head for hours.
_SET_UP = """
    SELECT set_config('tcp_keepalives_idle', '5', false), set_config('tcp_keepalives_interval', '2', false),
        set_config('tcp_keepalives_count', '3', false), set_config('tcp_user_timeout', '10000', false)
"""
_WORKING = """
    SELECT application_name, wait_event = 'SyncRep' AND query_start < now() - interval '5 seconds'
    FROM pg_stat_activity WHERE wait_event_type IS DISTINCT FROM 'Client'
"""
# Only while it waits for us: ending one that waits for the standby would show a write that the standby lacks.
_END_ABANDONED = """
    SELECT application_name, CASE WHEN wait_event_type = 'Client' THEN pg_terminate_backend(pid) END
    FROM pg_stat_activity WHERE application_name = ANY(%s) AND usename = session_user
"""
_abandoned: set[str] = set()
logger = logging.getLogger(__name__)


class Connection(psycopg.Connection[Any]):
    name = ""  # Its application_name, which unlike a backend's pid stays true through a pooler.
    timeline: primary.Timeline | None = None  # Known when there are several hosts.
    _witness: "Witness"
    _is_prompt = False

    @classmethod
    def connect(cls, conninfo: str = "", **given: Any) -> Self:
        options: dict[str, Any] = TIMEOUTS | conninfo_to_dict(conninfo) | given
        open_one = partial(cls._open, options)
        opened = primary.choose(open_one, options) if primary.has_choice(options) else open_one({})
        opened._witness = witness(options)
        try:
            opened._end_abandoned()
            opened.autocommit = bool(options.get("autocommit"))
        except BaseException:
            opened.close()
            raise
        return opened

    @classmethod
    def _open(cls, options: dict[str, Any], host: dict[str, Any]) -> Self:
        name = f"{str(options.get('application_name', 'clearpoint'))[:20]}-{uuid.uuid4().hex[:16]}"
        name = name.encode("ascii", "ignore").decode()  # PostgreSQL would rewrite anything else.
        parameters: dict[str, Any] = options | host | {"application_name": name, "autocommit": True}
        opened = super().connect(**parameters)
        opened.name = name
        try:
            opened.ask(_SET_UP)  # A pooler with no connection to spare lets us in, and says nothing until now.
        except BaseException:
            opened.close()
            raise
        return opened

    def ask(self, statement: str, parameters: list[Any] | None = None) -> list[tuple[Any, ...]]:
        """For a statement that has nothing to wait for."""
        with self.promptly(), self.cursor(row_factory=tuple_row) as cursor:
            return cursor.execute(statement, parameters).fetchall()

    @contextmanager
    def promptly(self) -> Iterator[None]:
        """In this block, silence is failure whatever the server is doing."""
        self._is_prompt = True
        try:
            yield
        finally:
            self._is_prompt = False

    def check_primary(self) -> None:
        if self.timeline and primary.is_superseded(self.timeline):
            self.close()
            raise psycopg.OperationalError("another server has been promoted in this one's place")

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        """psycopg does all its waiting here. A caller that sets its own timeout expects silence."""
        try:
            return super().wait(self._watched(gen) if options.get("timeout") is None else gen, *args, **options)
        except _Silent:
            _abandoned.add(self.name)
            self.pgconn.finish()
            raise psycopg.OperationalError("the database has stopped answering") from None

    def _watched(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg sends what the socket is ready for, which ten times a second is nothing."""
        due, doubted = time.monotonic() + QUIET_SECONDS, False
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    due, doubted = time.monotonic() + QUIET_SECONDS, False
                elif time.monotonic() > due:
                    if doubted or self._is_prompt:
                        raise _Silent
                    doubted = self.name not in (self._witness.working(since=due) or ())
                    due = time.monotonic() + (_IN_FLIGHT_SECONDS if doubted else QUIET_SECONDS)
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value

    def _end_abandoned(self) -> None:
        """The server may not know that we hung up, and would keep that transaction's locks."""
        if names := set(_abandoned):
            with suppress(psycopg.errors.InsufficientPrivilege):
                names -= {name for name, ended in self.ask(_END_ABANDONED, [list(names)]) if not ended}
            _abandoned.difference_update(names)


class _Silent(Exception):
    pass


class Witness:
    """Asks over a new connection. However many threads want to know, a process has one such at a time."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._options, self._turn = options, threading.Lock()
        self._working: frozenset[str] | None = None
        self._known_at = float("-inf")
        self.commits_are_stuck = False  # When it last asked, one had long been waiting for a synchronous standby.

    def working(self, *, since: float) -> frozenset[str] | None:
        """The names of the connections that the server is working for. None if no new connection can be had."""
        with self._turn:
            if self._known_at < since:
                began = time.monotonic()
                try:
                    with closing(Connection.connect(**self._options)) as database:
                        rows = database.ask(_WORKING)
                    self._working, self._known_at = frozenset(name for name, _ in rows), began
                    self.commits_are_stuck = any(stuck for _, stuck in rows)
                except psycopg.Error as error:
                    logger.warning("No new connection to the database: %s", str(error).partition("\n")[0])
                    self._working, self._known_at = None, time.monotonic()  # Those who queued share the failure.
            return self._working


_witnesses: dict[str, Witness] = {}
_NOT_LIBPQS = ("autocommit", "context", "cursor_factory", "prepare_threshold", "row_factory")


def witness(options: dict[str, Any]) -> Witness:
    plain = {key: value for key, value in (TIMEOUTS | options).items() if key not in _NOT_LIBPQS}
    return _witnesses.setdefault(repr(sorted(plain.items())), Witness(plain))
