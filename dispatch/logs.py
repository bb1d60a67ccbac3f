"""Logs as one JSON object a line. Nothing here imports Django, so the supervisor writes the same form."""

import json
import logging
import os
import re
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any
from urllib.parse import unquote

HIDDEN = "[hidden]"
_SECRET_VARIABLES = ("CLEARPOINT_SECRET_KEY", "CLEARPOINT_METRICS_TOKEN")
_SHORTEST_SECRET = 8  # Hiding a shorter one wherever it occurs would garble ordinary words, and so reveal it.
_URL_PASSWORD = re.compile(r"://[^\s/:@]*:([^\s/]+)@")
_SECRET_SHAPES = [
    re.compile(r"(://)[^\s/]+(?=@)"),
    re.compile(r"\b((?:Token|Bearer) )[\w.~+/=-]{16,}"),
    re.compile(r"((?:password|secret|token|sessionid)=)[^\s&;]+", re.IGNORECASE),
    re.compile(r"((?:/|%2F)(?:welcome|first-run)(?:/|%2F))[\w-]+", re.IGNORECASE),  # A one-time link.
    re.compile(r"^(DETAIL: +).*", re.MULTILINE),  # PostgreSQL quotes the row that it refused.
]

request_id: ContextVar[str] = ContextVar("request_id", default="")


class JsonFormatter(logging.Formatter):
    """Pass further keys as `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        texts = {"message": record.getMessage()}
        if record.exc_info:
            texts["exception"] = self.formatException(record.exc_info)
        # Django names the path of a request that failed, and a path can be a one-time link.
        if match := getattr(getattr(record, "request", None), "resolver_match", None):
            texts["message"] = texts["message"].replace(record.request.path, f"/{match.route}")  # type: ignore[attr-defined]
        entry: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
        }
        if current := request_id.get():
            entry["request_id"] = current
        entry |= {key: without_secrets(text) for key, text in texts.items()}
        return json.dumps(entry | getattr(record, "fields", {}), default=str)


def without_secrets(text: str) -> str:
    secrets = [os.environ.get(name, "") for name in _SECRET_VARIABLES]
    for name in ("DATABASE_URL", "REDIS_URL"):
        secrets += map(unquote, _URL_PASSWORD.findall(os.environ.get(name, "")))
    for secret in secrets:
        if len(secret) >= _SHORTEST_SECRET:
            text = text.replace(secret, HIDDEN)
    for shape in _SECRET_SHAPES:
        text = shape.sub(rf"\g<1>{HIDDEN}", text)
    return text


def to_standard_error() -> None:
    """For a process without Django's settings, or before they are read."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler])
    logging.captureWarnings(True)
