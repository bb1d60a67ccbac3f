"""One caller of the API, on one kept-alive loopback connection."""

import http.client
import json
import time
from typing import Any
from urllib.parse import urlencode

PATIENCE_SECONDS = 120
_IDLE_SECONDS = 4  # The server hangs up after five.


class Unexpected(Exception):
    def __init__(self, status: int, path: str, body: bytes) -> None:
        super().__init__(f"{status} from {path}: {body[:300]!r}")
        self.status = status


class Client:
    def __init__(self, port: int, token: str) -> None:
        self.token = token
        self.seconds = 0.0  # Of the last call, from its first byte sent to its last byte read.
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        self._used_at = 0.0

    def get(self, path: str, **query: Any) -> Any:
        return json.loads(self.call("GET", f"{path}?{urlencode(query)}"))

    def post(self, path: str, body: dict[str, Any] | None = None, *, key: str = "") -> Any:
        return json.loads(self.call("POST", path, json.dumps(body or {}).encode(), key))

    def call(self, method: str, path: str, body: bytes | None = None, key: str = "") -> bytes:
        started = time.perf_counter()
        content = self.open(method, path, body, key).read()
        self.seconds, self._used_at = time.perf_counter() - started, time.monotonic()
        return content

    def open(self, method: str, path: str, body: bytes | None = None, key: str = "") -> http.client.HTTPResponse:
        """The answer, unread. Any status but success is raised."""
        if time.monotonic() - self._used_at > _IDLE_SECONDS:
            self.close()
        self._used_at = 0.0  # After a failure, the next call connects afresh.
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        self._connection.request(method, f"/api/v1/{path}", body, headers | ({"Idempotency-Key": key} if key else {}))
        response = self._connection.getresponse()
        if response.status >= 300:
            raise Unexpected(response.status, path, response.read())
        return response

    def close(self) -> None:
        self._connection.close()
