"""One connection in each web process listens to PostgreSQL, and keeps the newest state for its streams."""

import asyncio
import logging
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import takewhile
from typing import Any

import psycopg
from django.db import connection

from administration import disk
from audit.services import CHANNEL
from dispatch import stream_cap, watchers
from dispatch.connections import Connection
from dispatch.watchers import Watcher
from notices.selectors import HEARTBEAT_LATE

PULSE_SECONDS = 2
STALE_SECONDS = 5  # As long as a screen waits in silence before it warns.
REMEMBERED = 500
_STATE = """
    SELECT COALESCE((SELECT sequence FROM audit_head), 0), (SELECT at FROM notices_heartbeat), clock_timestamp()
"""
_NAMED = f"""
    SELECT sequence, ARRAY[holder, subject, data->>'employee', data->>'conductor', data->>'engineer',
        data->>'relieves', data#>>'{{crew,conductor}}', data#>>'{{crew,engineer}}']
        || CASE WHEN event ~ '^(authority|notice)[.]' AND cardinality(subdivisions) > 0
            THEN subdivisions ELSE ARRAY['{watchers.EVERY_DESK}'] END
        || CASE WHEN event ~ '{watchers.MAY_END_ACCESS}' THEN '{watchers.ACCESS_OF}' || CASE
            WHEN subject ~ '^employee:' THEN subject WHEN holder <> '' THEN holder ELSE '{watchers.ANYONE}' END END
    FROM audit_entry WHERE sequence > %s AND sequence <= %s ORDER BY sequence
"""
Named = list[tuple[int, list[str]]]
logger = logging.getLogger(__name__)


class Pulse:
    """The newest state, for any number of streams to wait on."""

    def __init__(self) -> None:
        self.state: dict[str, Any] = {}
        self.changed = asyncio.Event()
        self.displaced: deque[str] = deque(maxlen=REMEMBERED)  # Streams that must make way for newer ones.
        self._named: deque[tuple[int, list[str]]] = deque(maxlen=REMEMBERED)
        self._heard_at: float | None = None
        self._listener: asyncio.Task[None] | None = None
        self._watchdog: asyncio.TimerHandle | None = None

    def start(self) -> None:
        if self._listener is None or self._listener.done():
            self._heard_at = self._heard_at or time.monotonic()
            self._listener = asyncio.create_task(self._listen())

    @property
    def age_seconds(self) -> float | None:
        """Since the database was last heard from. None in a process that is not listening."""
        if self._listener is None or self._heard_at is None or self._listener.get_loop().is_closed():
            return None
        return time.monotonic() - self._heard_at

    @property
    def is_lost(self) -> bool:
        return self.state.get("database") is False

    def may_concern(self, watcher: Watcher, *, after: int) -> bool:
        """Asked at every change for every stream, so it is answered without the database."""
        if self.state.get("cursor", 0) <= after:
            return False
        if not self._named or self._named[0][0] > after + 1:
            return True
        unseen = takewhile(lambda entry: entry[0] > after, reversed(self._named))
        return any(watcher.is_among(names) for _, names in unseen)

    def _publish(self, **state: Any) -> None:
        """Each state arms the next: whatever holds the listener up, streams go on speaking, and say that it is lost."""
        self.state = state
        waiting, self.changed = self.changed, asyncio.Event()
        waiting.set()
        self._lose_after(STALE_SECONDS if state["database"] else PULSE_SECONDS)

    def _lose_after(self, seconds: float) -> None:
        if self._watchdog:
            self._watchdog.cancel()
        self._watchdog = asyncio.get_running_loop().call_later(seconds, lambda: self._publish(database=False))

    async def _listen(self) -> None:
        listener, thread, loop = _Listener(), ThreadPoolExecutor(1), asyncio.get_running_loop()
        self._lose_after(STALE_SECONDS)
        try:
            while True:
                known = self._named[-1][0] if self._named else 0
                try:
                    state, named, displaced = await loop.run_in_executor(thread, listener.next, known)
                except Exception as error:  # Nothing may end this loop.
                    first_line, is_a_bug = str(error).partition("\n")[0], not isinstance(error, psycopg.Error)
                    logger.warning("Live screens have lost the database: %s", first_line, exc_info=is_a_bug)
                    self._publish(database=False)
                    await asyncio.sleep(1)
                    continue
                if state["cursor"] < known:
                    self._named.clear()
                self._named += named
                self.displaced += displaced
                self._heard_at = time.monotonic()
                self._publish(**state)
        finally:
            with suppress(RuntimeError):  # The interpreter is ending.
                thread.submit(listener.hang_up)
            thread.shutdown(wait=False)


class _Listener:
    """It blocks, on a thread of its own, so that it has the same deadlines and primary as every other connection."""

    def __init__(self) -> None:
        self._options = {
            k: v for k, v in connection.get_connection_params().items() if k not in ("cursor_factory", "context")
        }
        self._database: Connection | None = None

    def next(self, known: int) -> tuple[dict[str, Any], Named, list[str]]:
        """After a change or a pause: the state, the entries that follow `known`, and the streams displaced."""
        try:
            if self._database:
                heard = list(self._database.notifies(timeout=PULSE_SECONDS, stop_after=1))
            else:
                self._database, heard = Connection.connect(**self._options, autocommit=True), []
                with self._database.promptly():
                    self._database.execute(f"LISTEN {CHANNEL}; LISTEN {stream_cap.CHANNEL}")
            self._database.check_primary()
            [(cursor, heartbeat, now)] = self._database.ask(_STATE)
            named: Any = self._database.ask(_NAMED, [max(known, cursor - REMEMBERED), cursor]) if cursor > known else []
        except BaseException:
            self.hang_up()
            raise
        state = {
            "database": True,
            "cursor": cursor,
            "now": now.isoformat(),
            "heartbeat": heartbeat and heartbeat.isoformat(),
            "alerts": heartbeat is not None and now - heartbeat < HEARTBEAT_LATE,
            "disk": disk.state(),
        }
        return state, named, [each.payload for each in heard if each.channel == stream_cap.CHANNEL]

    def hang_up(self) -> None:
        if self._database:
            self._database.close()
        self._database = None
