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
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from django.conf import settings
from django.db import Error

from dispatch import stream_cap, watchers
from dispatch.pulse import PULSE_SECONDS, REMEMBERED, Pulse  # noqa: F401 (the first release had it here)
from dispatch.refusals import refuse
from dispatch.watchers import Watcher

LOOK_AGAIN_SECONDS = (20, 60)  # For a sign-in that ends with no entry in the journal, as an idle one does.
Found = TypeVar("Found")
# However many streams there are, they borrow few of the connections that requests need.
_lookers = ThreadPoolExecutor(2)
pulse = Pulse()
logger = logging.getLogger(__name__)


async def stream(scope: Any, receive: Any, send: Any) -> None:
    if scope["method"] != "GET":
        return await refuse(send, 405, "method_not_allowed", "The stream is read with GET.")
    pulse.start()
    name = uuid.uuid4().hex
    try:
        watcher = await _ask(watchers.look, scope)
        if watcher is None:
            return await refuse(send, 401, "no_stream", "Sign in, or send a token.")
        if not await _ask(stream_cap.hold, name, watcher):
            detail = f"You have {settings.STREAMS_PER_PERSON} live screens open, which is the most. Close one."
            return await refuse(send, 429, "too_many_streams", detail, retry_seconds=stream_cap.SAFE_SECONDS)
    except Error:
        return await refuse(send, 503, "no_stream", "The database did not answer.")
    headers = [(b"content-type", b"text/event-stream"), (b"cache-control", b"no-store"), (b"x-accel-buffering", b"no")]
    try:
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        writer = asyncio.create_task(_write(scope, send, name, watcher))
        try:
            while (await receive())["type"] != "http.disconnect":
                pass
        finally:
            writer.cancel()
    finally:
        with suppress(Error):  # Then its place lapses.
            await _ask(stream_cap.give_up, name)


async def _write(scope: Any, send: Any, name: str, watcher: Watcher) -> None:
    try:
        await _follow(scope, send, name, watcher)
    except Error:
        pass
    except Exception:  # A stream that ends is opened again. One left silent would not be, by every client.
        logger.exception("A live stream failed")
    await send({"type": "http.response.body", "body": b""})


async def _follow(scope: Any, send: Any, name: str, watcher: Watcher) -> None:
    look_at, sent_at, sent, passed = _next_look(), 0.0, None, 0
    while name not in pulse.displaced:
        # Taken before the send, so that a change during the send is not slept through.
        changed, state = pulse.changed, pulse.state
        due = state.get("database") and (time.monotonic() > look_at or time.time() > watcher.expires_at)
        if due or pulse.may_concern(watcher, after=max(passed, watcher.seen)):
            if (found := await _ask(watchers.look, scope, watcher)) is None:
                return
            watcher = found
            if due:
                look_at = _next_look()
                if name in pulse.displaced or not await _ask(stream_cap.hold, name, watcher):
                    return
            if pulse.is_lost:
                continue
        passed = state.get("cursor", passed)
        if watcher.names is not None and state.get("database"):
            state = state | {"cursor": watcher.cursor}
        news = (state.get("cursor"), state.get("database"))
        if news != sent or time.monotonic() - sent_at > PULSE_SECONDS / 2:
            event = f"retry: 1000\ndata: {json.dumps(state)}\n\n" if state else ""
            await send({"type": "http.response.body", "body": event.encode(), "more_body": True})
            sent, sent_at = news, time.monotonic()
        await changed.wait()


def _next_look() -> float:
    """At random, or streams that opened together would all look together, and hear nothing while they queued."""
    return time.monotonic() + random.uniform(*LOOK_AGAIN_SECONDS)


async def _ask(question: Callable[..., Found], *args: Any) -> Found:
    def ask() -> Found:
        # Screens that keep reconnecting through an outage would otherwise leave a queue that long outlasts it.
        if pulse.is_lost:
            raise Error("The database is lost.")
        return question(*args)

    if pulse.is_lost:
        return ask()
    return await asyncio.get_running_loop().run_in_executor(_lookers, ask)
