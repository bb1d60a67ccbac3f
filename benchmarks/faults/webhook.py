"""A webhook receiver on loopback. It is slow, so that kills land during a delivery, and it refuses some."""

import json
import re
import select
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from typing import Any

SLOW_SECONDS = 0.1
REFUSES_ONE_IN = 10


@contextmanager
def receiving(taken: Counter[int]) -> Iterator[str]:
    """Yields its Apprise URL, and counts the copies of each notice in `taken`."""
    turns, refused = count(1), set()

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            with suppress(OSError, ValueError):  # The sender was killed.
                title = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["title"]
                if select.select([self.connection], [], [], SLOW_SECONDS)[0]:
                    return  # It has hung up, so this copy does not count and another must come.
                if refusing := next(turns) % REFUSES_ONE_IN == 0 and title not in refused:
                    refused.add(title)
                elif number := re.search(r"notice (\d+):", title):
                    taken[int(number[1])] += 1
                self.send_response(503 if refusing else 200)
                self.end_headers()

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"json://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
