"""A client on a bad connection. It sends each request until it has an answer, a POST always under one key."""

import http.client
import json
import socket
import struct
import threading
import time
import uuid
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass
from random import Random
from typing import Any

DROPPED_SHARE = 0.15
ANSWER_SECONDS = 30
RETRY_SECONDS = 0.3


class OffAir(Exception):
    """The drill ended before this request was answered."""


@dataclass(frozen=True)
class Answer:
    status: int
    body: dict[str, Any]


class Radio:
    def __init__(self, port: int, tokens: dict[str, str]) -> None:
        self.off = threading.Event()
        self.writing: set[str] = set()  # The keys of the writes that the server has and has not yet answered.
        self._port, self._tokens = port, tokens
        self._mishaps: list[str] = []

    @property
    def mishaps(self) -> Counter[str]:
        return Counter(self._mishaps[:])

    def get(self, user: str, path: str) -> Answer:
        return self._until_answered("GET", path, b"", {"Authorization": f"Token {self._tokens[user]}"})

    def post(self, user: str, path: str, body: dict[str, Any], random: Random | None = None) -> Answer:
        """Given `random`, the first try may be cut off."""
        content = json.dumps(body).encode()
        headers = {
            "Authorization": f"Token {self._tokens[user]}",
            "Content-Type": "application/json",
            "Content-Length": str(len(content)),
            "Idempotency-Key": uuid.uuid4().hex,
        }
        if random and random.random() < DROPPED_SHARE:
            self._drop(path, content, headers, random)
        return self._until_answered("POST", path, content, headers)

    def _connect(self) -> closing[http.client.HTTPConnection]:
        return closing(http.client.HTTPConnection("127.0.0.1", self._port, timeout=ANSWER_SECONDS))

    def _drop(self, path: str, content: bytes, headers: dict[str, str], random: Random) -> None:
        """Hang up halfway through the body, or after it and without reading the answer; by a close or by a reset."""
        halfway = random.random() < 0.25
        with suppress(OSError), self._connect() as connection:
            connection.request("POST", f"/api/v1/{path}", content[: len(content) // 2] if halfway else content, headers)
            time.sleep(random.uniform(0, 0.06))
            if random.random() < 0.5:
                connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self._mishaps.append("dropped")

    def _until_answered(self, method: str, path: str, content: bytes, headers: dict[str, str]) -> Answer:
        key = headers.get("Idempotency-Key", "")
        while not self.off.is_set():
            try:
                with self._connect() as connection:
                    connection.request(method, f"/api/v1/{path}", content, headers)
                    if key:
                        self.writing.add(key)
                    response = connection.getresponse()
                    text = response.read()
            except (OSError, http.client.HTTPException):
                self._mishaps.append("no answer")
            else:
                if response.status < 500:
                    if response.getheader("Idempotency-Replayed"):
                        self._mishaps.append("replayed")
                    return Answer(response.status, json.loads(text))
                self._mishaps.append(str(response.status))
            finally:
                self.writing.discard(key)
            self.off.wait(RETRY_SECONDS)
        raise OffAir(f"{method} {path} was never answered")
