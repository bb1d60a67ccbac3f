"""Gives each request an id, a line in the log and a place in the metrics.

A request is named by its route, never by its path, query, headers or body: those can hold secrets, and a stranger
could make any number of metric series from them.
"""

import logging
import os
import re
import sys
import time
import uuid
from collections.abc import Awaitable, Callable
from typing import Any

from django.conf import settings
from django.urls import Resolver404, resolve

from dispatch import logs, metrics

Application = Callable[[Any, Any, Any], Awaitable[None]]
LIVE = "/api/v1/live/"
_HEADER = b"x-request-id"
_FIT_FOR_AN_ID = re.compile(rb"[\w-]{8,64}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_ROUTINE = {"/healthz", "/metrics", "/static/"}  # Logged only when they fail.
_HUNG_UP = 499  # As nginx logs a client that left before the answer.

logger = logging.getLogger("dispatch.requests")
# At a terminal, a line for each request would push the address and the sign-ins off the screen.
_wanted = os.environ.get("CLEARPOINT_LOG_REQUESTS") or ("false" if sys.stderr.isatty() else "true")
logger.setLevel(logging.INFO if _wanted.lower() in ("true", "yes", "on", "1") else logging.WARNING)


def observed(application: Application) -> Application:
    async def observe(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            return
        given = dict(scope["headers"]).get(_HEADER, b"")
        request_id = given.decode() if _FIT_FOR_AN_ID.fullmatch(given) else uuid.uuid4().hex
        logs.request_id.set(request_id)  # Each request is a task with a context of its own.
        started, answered = time.monotonic(), False

        async def answer(message: Any) -> None:
            nonlocal answered
            # Counted as the answer starts, because an event stream never ends.
            if message["type"] == "http.response.start":
                answered = True
                message = message | {"headers": [*message["headers"], (_HEADER, request_id.encode())]}
                _record(scope, message["status"], time.monotonic() - started)
            await send(message)

        unanswered_status = _HUNG_UP
        try:
            await application(scope, receive, answer)
        except Exception:
            unanswered_status = 500
            raise
        finally:
            if not answered:
                _record(scope, unanswered_status, time.monotonic() - started)

    return observe


def _record(scope: Any, status: int, seconds: float) -> None:
    method, route = scope["method"] if scope["method"] in _METHODS else "other", _route(scope["path"])
    metrics.count_request(method=method, route=route, status=status, seconds=seconds)
    if status >= 400 or route not in _ROUTINE:
        client, *_ = scope.get("client") or [None]
        fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1), "client": client}
        level = logging.ERROR if status >= 500 else logging.INFO
        logger.log(level, "%s %s %s", method, route, status, extra={"fields": fields})


def _route(path: str) -> str:
    if path == LIVE:
        return LIVE
    if path.startswith(settings.STATIC_URL):
        return settings.STATIC_URL
    try:
        return f"/{resolve(path).route}"
    except Resolver404:
        return "unknown"
