"""A checked, audited issue over HTTP, against the floor and against itself on a large railway.

The calls take turns, so whatever else the machine does falls on all of them alike.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.client import Client
from benchmarks.report import Figure, milliseconds

WARM_UP_ROUNDS = 20


def measure(bench: Bench) -> Iterator[Figure]:
    taken: dict[tuple[str, str], list[float]] = defaultdict(list)
    with bench.serving("empty", "large") as (empty, large):
        clients = {"empty": empty.client(railway.dispatcher(0)), "large": large.client(railway.dispatcher(0))}
        for server in (empty, large):
            server.sql("CREATE TABLE floor_row (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, text text)")
        for turn in range(WARM_UP_ROUNDS + bench.scale.rounds):
            # Over both switches of a siding, and beyond every live authority, which is the longest walk of their index.
            body = railway.warrant(railway.foreman(turn % empty.size.foremen), 0, 158, 163)
            for name, client in clients.items():
                taken[name, "floor"].append(_floor(client))
                taken[name, "issue"].append(_issue(client, body))
                taken[name, "keyed"].append(_issue(client, body, uuid.uuid4().hex))
    median = {key: milliseconds(seconds[WARM_UP_ROUNDS:]) for key, seconds in taken.items()}
    for name in clients:
        yield Figure(f"Floor, {name}, median", median[name, "floor"], "ms")
        yield Figure(f"Issue, {name}, median", median[name, "issue"], "ms")
        yield Figure(f"Issue with an Idempotency-Key, {name}, median", median[name, "keyed"], "ms")
    yield Figure("Issue over floor", median["empty", "issue"] / median["empty", "floor"], "x", 3)
    yield Figure("Issue, large over empty", median["large", "issue"] / median["empty", "issue"], "x", 1.25)


def _floor(client: Client) -> float:
    # Each call is timed straight after another to the same server, never after the server has sat idle.
    for _ in range(2):
        client.post("floor/", {"text": "One row"})
    return client.seconds


def _issue(client: Client, body: dict[str, Any], key: str = "") -> float:
    issued, seconds = client.post("authorities/", body, key=key), client.seconds
    client.post(f"authorities/{issued['id']}/cancel/")
    return seconds
