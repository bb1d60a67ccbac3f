"""The demonstration railroad, as `./run` serves it: its second start, and its memory with nobody using it."""

import time
from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.report import Figure

SETTLE_SECONDS = 10


def measure(bench: Bench) -> Iterator[Figure]:
    server = bench.new_server("demo")
    for name, at_most in (("First start, which makes the database and the demo", None), ("Warm start to ready", 10)):
        if server.process:
            server.stop()
        started = time.monotonic()
        server.start("--demo")
        yield Figure(name, time.monotonic() - started, "s", at_most)
    time.sleep(SETTLE_SECONDS)
    parts = server.megabytes()
    server.stop()
    yield Figure("Whole stack, idle (PSS)", sum(parts.values()), "MB", 600)
    yield from (Figure(f"  {name}", size, "MB") for name, size in parts.items())
