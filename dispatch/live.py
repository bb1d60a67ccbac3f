"""Server-sent events: the journal's cursor and the worker's heartbeat, at every change and every two seconds.

An event carries no record. A screen that sees a new cursor reads what it is allowed to, so one that reconnects
misses nothing. One connection a process listens to PostgreSQL, and a stream holds none.
"""

import asyncio
import io
import json
import logging
from importlib import import_module
from typing import Any

import psycopg
from asgiref.sync import sync_to_async
from django.conf import settings
from django.contrib import auth
from django.core.handlers.asgi import ASGIRequest
from django.db import DatabaseError, connection
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from audit.services import CHANNEL
from gateway import problems
from gateway.access import TokenAuthentication
from notices.selectors import HEARTBEAT_LATE

PULSE_SECONDS = 2
_STATE = """
    SELECT COALESCE((SELECT sequence FROM audit_head), 0), (SELECT at FROM notices_heartbeat), clock_timestamp()
"""
logger = logging.getLogger(__name__)


class Pulse:
    """The newest state, for any number of streams to wait on."""

    def __init__(self) -> None:
        self.event = b""
        self.changed = asyncio.Event()
        self._listener: asyncio.Task[None] | None = None

    def start(self) -> None:
        if self._listener is None or self._listener.done():
            self._listener = asyncio.create_task(self._listen())

    def _publish(self, **state: Any) -> None:
        self.event = f"retry: 1000\ndata: {json.dumps(state)}\n\n".encode()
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
        alerts = heartbeat is not None and now - heartbeat < HEARTBEAT_LATE
        beat = heartbeat and heartbeat.isoformat()
        self._publish(database=True, cursor=cursor, now=now.isoformat(), heartbeat=beat, alerts=alerts)


pulse = Pulse()


async def stream(scope: Any, receive: Any, send: Any) -> None:
    if status := await sync_to_async(_refusal, thread_sensitive=False)(scope):
        detail = "Sign in, or send a token." if status == 401 else "The database did not answer."
        headers = [(b"content-type", problems.MEDIA_TYPE.encode())]
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send(
            {"type": "http.response.body", "body": json.dumps(problems.document(status, "no_stream", detail)).encode()}
        )
        return
    pulse.start()
    headers = [(b"content-type", b"text/event-stream"), (b"cache-control", b"no-store"), (b"x-accel-buffering", b"no")]
    await send({"type": "http.response.start", "status": 200, "headers": headers})
    writer = asyncio.create_task(_write(send))
    try:
        while (await receive())["type"] != "http.disconnect":
            pass
    finally:
        writer.cancel()


async def _write(send: Any) -> None:
    while True:
        # Taken before the send, so that a change during the send is not slept through.
        changed = pulse.changed
        await send({"type": "http.response.body", "body": pulse.event, "more_body": True})
        await changed.wait()


def _refusal(scope: Any) -> int | None:
    request = ASGIRequest(scope, io.BytesIO())
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(
        request.COOKIES.get(settings.SESSION_COOKIE_NAME)
    )
    try:
        known = TokenAuthentication().authenticate(Request(request)) or auth.get_user(request).is_authenticated
    except AuthenticationFailed:
        return 401
    except DatabaseError:
        return 503
    finally:
        connection.close()
    return None if known else 401
