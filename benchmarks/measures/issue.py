"""A checked, audited issue over HTTP, against the floor and against itself on a large railway.

The calls take turns, so whatever else the machine does falls on all of them alike.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.client import Client
from benchmarks.report import Figure, milliseconds

WARM_UP_ROUNDS = 20
# Over both switches of a siding, and beyond every live authority, which is the longest walk of their index.
WARRANT = railway.warrant(railway.foreman(0), 0, 158, 163)


def measure(bench: Bench) -> Iterator[Figure]:
    taken: dict[tuple[str, str], list[float]] = defaultdict(list)
    with bench.serving("empty", "large") as (empty, large):
        clients = {"empty": empty.client(railway.dispatcher(0)), "large": large.client(railway.dispatcher(0))}
        for server in (empty, large):
            server.sql("CREATE TABLE floor_row (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, text text)")
        for _ in range(WARM_UP_ROUNDS + bench.scale.rounds):
            for name, client in clients.items():
                for call in (_floor, _issue, _issue_with_key):
                    taken[name, call.__name__].append(call(client))
    median = {key: milliseconds(seconds[WARM_UP_ROUNDS:]) for key, seconds in taken.items()}
    for name in clients:
        yield Figure(f"Floor, {name}, median", median[name, "_floor"], "ms")
        yield Figure(f"Issue, {name}, median", median[name, "_issue"], "ms")
        yield Figure(f"Issue with an Idempotency-Key, {name}, median", median[name, "_issue_with_key"], "ms")
    yield Figure("Issue over floor", median["empty", "_issue"] / median["empty", "_floor"], "x", 3)
    yield Figure("Issue, large over empty", median["large", "_issue"] / median["empty", "_issue"], "x", 1.25)


def _floor(client: Client) -> float:
    # Each call is timed straight after another to the same server, never after the server has sat idle.
    for _ in range(2):
        client.post("floor/", {"text": "One row"})
    return client.seconds


def _issue(client: Client, key: str = "") -> float:
    issued, seconds = client.post("authorities/", WARRANT, key=key), client.seconds
    client.post(f"authorities/{issued['id']}/cancel/")
    return seconds


def _issue_with_key(client: Client) -> float:
    return _issue(client, uuid.uuid4().hex)
