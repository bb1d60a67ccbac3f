"""What each of the three users waits for, on the large railway and on the same with a tenth of its history."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.client import Client
from benchmarks.report import Figure, milliseconds
from benchmarks.server import Server

WARM_UP_ROUNDS = 3


def measure(bench: Bench) -> Iterator[Figure]:
    with bench.serving("tenth", "large") as servers:
        tenth, large = map(_reads, servers)
        for server, name in zip(servers, ("a tenth", "large"), strict=True):
            yield Figure(f"Journal entries, {name}", server.journal_length())
        for name in large:
            rounds = [(tenth[name](), large[name]()) for _ in range(WARM_UP_ROUNDS + bench.scale.rounds // 10)]
            small, full = map(milliseconds, zip(*rounds[WARM_UP_ROUNDS:], strict=True))
            yield Figure(f"{name}, median", full, "ms", 300)
            yield Figure("  over its time at a tenth", full / small, "x", 1.5)


def _reads(server: Server) -> dict[str, Callable[[], float]]:
    foreman, busy, length = railway.foreman(1), railway.subdivision(0), server.journal_length()
    desk, office, device = map(server.client, (railway.dispatcher(0), railway.SUPERVISOR, foreman))
    search, playback = partial(_read, office, "audit/", "results"), partial(_read, office, "playback/", "in_force")
    [(middle,)] = server.sql(
        "SELECT min(sequence) FROM audit_entry WHERE event = 'authority.acknowledged' AND subdivisions = %s "
        "AND sequence > %s",
        [[busy], length // 2],
    )
    [(synced,)] = server.sql(
        "SELECT sequence FROM audit_entry WHERE holder = %s ORDER BY ordinal DESC OFFSET 10 LIMIT 1", [foreman]
    )
    return {
        "Desk load, the busy desk": partial(_read, desk, "desk/board/", "marks", desk=railway.desk(0)),
        "Desk load, another desk": partial(_read, desk, "desk/board/", "marks", desk=railway.desk(1)),
        "Audit search by person": partial(search, person=foreman, order="newest", limit=50),
        "Audit search by event": partial(search, event="authority.released", order="newest", limit=50),
        "Audit search by milepost": partial(search, subdivision=busy, milepost=_worked(server), limit=50),
        "Playback of the busy subdivision, now": partial(playback, subdivision=busy, point="20.1"),
        "Playback of the busy subdivision, mid-history": partial(playback, subdivision=busy, sequence=middle),
        "Field sync, ten changes behind": partial(_read, device, "sync/", "results", after=synced),
        "Field sync, the first 100 changes": partial(_read, device, "sync/", "results", limit=100),
        "Field copy": partial(_read, device, "field/copy/", "authorities"),
    }


def _worked(server: Server) -> str:
    """A milepost of the busy subdivision that has a history."""
    [(milepost,)] = server.sql(
        "SELECT labels->>'from_mp' FROM claims_piece WHERE labels->>'subdivision' = %s ORDER BY id LIMIT 1",
        [railway.subdivision(0)],
    )
    return milepost


def _read(client: Client, path: str, wanted: str, **query: Any) -> float:
    assert client.get(path, **query)[wanted], f"{path} {query} found nothing, so its time would mean nothing."
    return client.seconds
