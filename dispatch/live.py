"""Server-sent events: the journal's cursor and the worker's heartbeat, at every change and every two seconds.

An event carries no record. A screen that sees a new cursor reads what it is allowed to, so one that reconnects
misses nothing. An employee's cursor moves only for what concerns them, and with `?desk=` the office's stays still for
authorities and notices far from that desk. One connection a process listens to PostgreSQL, and a stream holds none.
"""

import asyncio
import json
import logging
import random
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import takewhile
from typing import Any

import psycopg
from django.db import DatabaseError, connection

from administration import disk
from audit.services import CHANNEL
from dispatch import watchers
from dispatch.refusals import refuse
from dispatch.watchers import Watcher
from notices.selectors import HEARTBEAT_LATE

PULSE_SECONDS = 2
LOOK_AGAIN_SECONDS = (20, 60)  # So that a stream does not outlive its sign-in.
REMEMBERED = 500
_STATE = """
    SELECT COALESCE((SELECT sequence FROM audit_head), 0), (SELECT at FROM notices_heartbeat), clock_timestamp()
"""
_NAMED = f"""
    SELECT sequence, ARRAY[holder, subject, data->>'employee', data->>'conductor', data->>'engineer',
        data->>'relieves', data#>>'{{crew,conductor}}', data#>>'{{crew,engineer}}']
        || CASE WHEN event ~ '^(authority|notice)[.]' AND cardinality(subdivisions) > 0
            THEN subdivisions ELSE ARRAY['{watchers.EVERY_DESK}'] END
    FROM audit_entry WHERE sequence > %s AND sequence <= %s ORDER BY sequence
"""
# However many streams there are, they borrow few of the connections that requests need.
_lookers = ThreadPoolExecutor(2)
logger = logging.getLogger(__name__)


class Pulse:
    """The newest state, for any number of streams to wait on."""

    def __init__(self) -> None:
        self.state: dict[str, Any] = {}
        self._named: deque[tuple[int, list[str]]] = deque(maxlen=REMEMBERED)
        self.changed = asyncio.Event()
        self._listener: asyncio.Task[None] | None = None

    def start(self) -> None:
        if self._listener is None or self._listener.done():
            self._listener = asyncio.create_task(self._listen())

    def may_concern(self, watcher: Watcher, *, after: int) -> bool:
        """Asked at every change for every stream, so it is answered without the database."""
        if watcher.names is None or self.state.get("cursor", 0) <= after:
            return False
        if not self._named or self._named[0][0] > after + 1:
            return True
        unseen = takewhile(lambda entry: entry[0] > after, reversed(self._named))
        return any(not watcher.names.isdisjoint(names) for _, names in unseen)

    def _publish(self, **state: Any) -> None:
        self.state = state
        waiting, self.changed = self.changed, asyncio.Event()
        waiting.set()

    async def _listen(self) -> None:
        options = {
            k: v for k, v in connection.get_connection_params().items() if k not in ("cursor_factory", "context")
        }
        while True:
            try:
                async with await psycopg.AsyncConnection.connect(**options, autocommit=True) as database:
                    await database.execute(f"LISTEN {CHANNEL}")
                    while True:
                        await self._look(database)
                        async for _ in database.notifies(timeout=PULSE_SECONDS, stop_after=1):
                            pass
            except psycopg.Error as error:
                logger.warning("Live screens have lost the database: %s", str(error).partition("\n")[0])
                self._publish(database=False)
                await asyncio.sleep(1)

    async def _look(self, database: psycopg.AsyncConnection[Any]) -> None:
        [(cursor, heartbeat, now)] = await (await database.execute(_STATE)).fetchall()
        known = self._named[-1][0] if self._named else 0
        if cursor < known:
            self._named.clear()
        elif cursor > known:
            self._named += await (await database.execute(_NAMED, [max(known, cursor - REMEMBERED), cursor])).fetchall()
        alerts = heartbeat is not None and now - heartbeat < HEARTBEAT_LATE
        beat = heartbeat and heartbeat.isoformat()
        self._publish(
            database=True, cursor=cursor, now=now.isoformat(), heartbeat=beat, alerts=alerts, disk=disk.state()
        )


pulse = Pulse()


async def stream(scope: Any, receive: Any, send: Any) -> None:
    if scope["method"] != "GET":
        return await refuse(send, 405, "method_not_allowed", "The stream is read with GET.")
    try:
        watcher = await _look(scope)
    except DatabaseError:
        return await refuse(send, 503, "no_stream", "The database did not answer.")
    if watcher is None:
        return await refuse(send, 401, "no_stream", "Sign in, or send a token.")
    pulse.start()
    headers = [(b"content-type", b"text/event-stream"), (b"cache-control", b"no-store"), (b"x-accel-buffering", b"no")]
    await send({"type": "http.response.start", "status": 200, "headers": headers})
    writer = asyncio.create_task(_write(scope, send, watcher))
    try:
        while (await receive())["type"] != "http.disconnect":
            pass
    finally:
        writer.cancel()


async def _write(scope: Any, send: Any, watcher: Watcher | None) -> None:
    look_at, sent_at, sent, passed = _next_look(), 0.0, None, 0
    with suppress(DatabaseError):
        while watcher:
            # Taken before the send, so that a change during the send is not slept through.
            changed, state = pulse.changed, pulse.state
            due = state.get("database") and time.monotonic() > look_at
            if due or pulse.may_concern(watcher, after=max(passed, watcher.seen)):
                watcher, look_at = await _look(scope, watcher), _next_look()
                if watcher is None:
                    break
            passed = state.get("cursor", passed)
            if watcher.names is not None and state.get("database"):
                state = state | {"cursor": watcher.cursor}
            news = (state.get("cursor"), state.get("database"))
            if news != sent or time.monotonic() - sent_at > PULSE_SECONDS / 2:
                event = f"retry: 1000\ndata: {json.dumps(state)}\n\n" if state else ""
                await send({"type": "http.response.body", "body": event.encode(), "more_body": True})
                sent, sent_at = news, time.monotonic()
            await changed.wait()
    await send({"type": "http.response.body", "body": b""})


def _next_look() -> float:
    """At random, or streams that opened together would all look together, and hear nothing while they queued."""
    return time.monotonic() + random.uniform(*LOOK_AGAIN_SECONDS)


async def _look(scope: Any, before: Watcher | None = None) -> Watcher | None:
    return await asyncio.get_running_loop().run_in_executor(_lookers, watchers.look, scope, before)
