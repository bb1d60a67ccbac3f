"""Many live streams, read by one thread that notes when each hears of each cursor."""

import json
import re
import selectors
import socket
import threading
import time
from collections.abc import Iterable
from typing import Any, Self
from urllib.parse import quote

from benchmarks.client import PATIENCE_SECONDS

_EVENT = re.compile(rb"data: (.*)\n")


class Stream:
    def __init__(self, port: int, token: str, desk: str) -> None:
        self.heard: list[tuple[int, float]] = []  # Each new cursor, and when it came by `time.perf_counter`.
        self.news = threading.Event()
        self.ended = False
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)
        headers = f"Host: 127.0.0.1\r\nAuthorization: Token {token}\r\n"
        self.socket.sendall(f"GET /api/v1/live/?desk={quote(desk)} HTTP/1.1\r\n{headers}\r\n".encode())
        self._unread = b""

    @property
    def cursor(self) -> int:
        return self.heard[-1][0] if self.heard else -1

    def read(self) -> None:
        received, now = self.socket.recv(65536), time.perf_counter()
        whole, _, self._unread = (self._unread + received).rpartition(b"\n\n")
        self.ended = not received or self._unread.endswith(b"0\r\n\r\n")
        for event in _EVENT.findall(whole + b"\n"):
            if (cursor := json.loads(event).get("cursor", -1)) > self.cursor:
                self.heard.append((cursor, now))
                self.news.set()


class Listener:
    """On entry, every stream has had its first event."""

    def __init__(self, port: int, watchers: Iterable[tuple[str, str]]) -> None:
        """Each watcher is a token, and the name of the desk on its screen or else nothing."""
        self.streams = [Stream(port, token, desk) for token, desk in watchers]
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._listen, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        for stream in self.streams:
            assert stream.news.wait(PATIENCE_SECONDS), "A stream never spoke."
        return self

    def __exit__(self, *error: Any) -> None:
        self._stopping.set()
        self._thread.join()
        for stream in self.streams:
            stream.socket.close()

    def _listen(self) -> None:
        with selectors.DefaultSelector() as selector:
            for stream in self.streams:
                selector.register(stream.socket, selectors.EVENT_READ, stream)
            while not self._stopping.is_set():
                for key, _ in selector.select(0.1):
                    key.data.read()
                    if key.data.ended:
                        selector.unregister(key.fileobj)
