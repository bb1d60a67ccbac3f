"""Many time limits that pass in the same second, on the large railway, with the real beat and worker.

A notice counts from when another connection can first see it.
"""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import psycopg

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.client import PATIENCE_SECONDS
from benchmarks.report import Figure, percentile

SECONDS_TO_ISSUE_ONE = 0.04  # With its warning, which falls due at once.
_RAISED = "SELECT count(*) FROM notices_notice WHERE kind = 'overdue' AND id > %s"


def measure(bench: Bench) -> Iterator[Figure]:
    count = bench.scale.deadlines
    with bench.serving("large") as (server,), psycopg.connect(server.database_url, autocommit=True) as database:
        [(earlier,)] = database.execute("SELECT COALESCE(max(id), 0) FROM notices_notice")
        due = (datetime.now(UTC) + timedelta(seconds=10 + count * SECONDS_TO_ISSUE_ONE)).replace(microsecond=0)
        desks = [server.client(railway.dispatcher(index)) for index in range(server.size.desks)]
        for index in range(count):
            slot, on = divmod(index, server.size.subdivisions)
            holder, low = railway.foreman(index % server.size.foremen), 182 + slot / 2
            body = railway.warrant(holder, on, low, low + 0.4, until=due.isoformat(), electronic=True)
            desks[on // railway.PER_DESK].post("authorities/", body)
        time.sleep(max(0, due.timestamp() - time.time()))
        delays: list[float] = []
        while len(delays) < count and time.time() - due.timestamp() < PATIENCE_SECONDS:
            [(raised,)] = database.execute(_RAISED, [earlier])
            delays += [time.time() - due.timestamp()] * (raised - len(delays))
            time.sleep(0.05)
    yield Figure(f"Deadline to overdue notice, {count:,} due together, p99", percentile(delays, 99), "s", 5)
    yield Figure("  the first", delays[0], "s")
    yield Figure("Notices missing or doubled", abs(count - len(delays)), "", 0)
