"""A national shift on the large railway: every desk and every device at work, on two web processes.

Each does what its real screen does. A desk reads its board when its stream moves, and every 15 seconds.
A device reads its copy and syncs when its stream moves, and every minute. Then the screens close, and the
dispatchers write as fast as they can.
"""

import random
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from http.client import HTTPException
from typing import Any

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.client import Client, Unexpected
from benchmarks.listening import Listener, Stream
from benchmarks.report import Figure, milliseconds
from benchmarks.server import Server

STEP_SECONDS = 12  # Between one dispatcher's writes, on average: a warrant a minute, from issue to release.
BOARD_SECONDS, COPY_SECONDS = 15, 60
FLAT = 1.1
# Any two holds of different holders that shared track at any time. No exception is ever asked for here.
_LAPS = """
    WITH held AS MATERIALIZED (
        SELECT piece.*, holder_id FROM claims_piece piece JOIN claims_claim claim ON claim.id = claim_id
        WHERE use = 'hold' AND switch_id IS NULL AND (freed_at IS NULL OR freed_after > %s)
    )
    SELECT count(*) FROM held a JOIN held b ON a.track_id = b.track_id AND a.id < b.id AND a.holder_id <> b.holder_id
    WHERE a.low < b.high AND b.low < a.high
        AND int8range(a.taken_after, a.freed_after, '(]') && int8range(b.taken_after, b.freed_after, '(]')
"""


class Shift:
    def __init__(self, server: Server) -> None:
        self.server, self.over = server, threading.Event()
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.writes_a_second = 0.0
        self.errors: list[Exception] = []
        self.refusals: list[Unexpected] = []

    def run(self, actors: list[Callable[[], None]], seconds: float) -> list[float]:
        """Returns the stack's memory at each fifth of the time."""
        threads = [threading.Thread(target=self._keep_at, args=[actor], daemon=True) for actor in actors]
        for thread in threads:
            thread.start()
        memory, started = [], time.monotonic()
        try:
            for fifth in range(1, 6):
                time.sleep(max(0, started + seconds * fifth / 5 - time.monotonic()))
                memory.append(sum(self.server.megabytes().values()))
        finally:
            self.over.set()
        self.writes_a_second = len(self.seconds["write"]) / (time.monotonic() - started)
        for thread in threads:
            thread.join()
        return memory

    def _keep_at(self, actor: Callable[[], None]) -> None:
        while not self.over.is_set():
            try:
                actor()
            except (Unexpected, OSError, HTTPException) as error:
                self.errors.append(error)
                self.over.wait(1)

    def dispatchers(self, pause: float) -> list[Callable[[], None]]:
        desks = range(self.server.size.desks)
        return [
            partial(self._job, n, self.server.client(railway.dispatcher(n)), random.Random(n), pause) for n in desks
        ]

    def _job(self, desk: int, client: Client, chance: random.Random, pause: float) -> None:
        """One warrant, from issue to release. One time in five, another foreman is offered the same track."""

        def write(path: str, body: dict[str, Any] | None = None) -> Any:
            self.over.wait(chance.uniform(0, 2 * pause))  # Once the shift is over, the job is finished at once.
            counted = not self.over.is_set()
            answer = client.post(path, body, key=uuid.uuid4().hex)
            if counted:
                self.seconds["write"].append(client.seconds)
            return answer

        on, low = desk * railway.PER_DESK + chance.randrange(railway.PER_DESK), chance.randrange(165, 175)
        holder, rival = map(railway.foreman, chance.sample(range(self.server.size.foremen), 2))
        issued = write("authorities/", railway.warrant(holder, on, low, low + 5))
        if chance.random() < 0.2:
            try:
                write("authorities/", railway.warrant(rival, on, low + 1, low + 6))
            except Unexpected as error:
                if error.status != 409:
                    raise
                self.refusals.append(error)
        steps = {"repeat": railway.repeat(issued), "ok": {}, "acknowledge": {}, "release": railway.release(issued)}
        for step, body in steps.items():
            write(f"authorities/{issued['id']}/{step}/", body)

    def watch(self, stream: Stream, read: Callable[[], int], every: float, first_after: float) -> None:
        cursor, due = stream.cursor, time.monotonic() + first_after
        while not self.over.is_set():
            stream.news.clear()
            if stream.cursor > cursor or time.monotonic() >= due:
                cursor, due = read(), time.monotonic() + every
            else:
                stream.news.wait(min(1, due - time.monotonic()))

    def read_board(self, client: Client, desk: str) -> int:
        cursor = client.get("desk/board/", desk=desk)["cursor"]
        self.seconds["board"].append(client.seconds)
        return cursor

    def read_copy(self, client: Client) -> int:
        cursor, seconds = client.get("field/copy/")["cursor"], client.seconds
        client.get("sync/", after=cursor, limit=1)
        self.seconds["copy and sync"].append(seconds + client.seconds)
        return cursor


def measure(bench: Bench) -> Iterator[Figure]:
    seconds = bench.scale.load_seconds
    with bench.serving("large", web_processes=2) as (server,):
        shift, rush, before = Shift(server), Shift(server), server.journal_length()
        desks, foremen = range(server.size.desks), range(server.size.foremen)
        screens = [(server.client(railway.dispatcher(n)), railway.desk(n)) for n in desks]
        devices = [(server.client(railway.foreman(n)), "") for n in foremen]
        with Listener(server.port, [(client.token, desk) for client, desk in screens + devices]) as listener:
            actors, chance = shift.dispatchers(min(STEP_SECONDS, seconds / 10)), random.Random(0)
            for (client, desk), stream in zip(screens + devices, listener.streams, strict=True):
                read = partial(shift.read_board, client, desk) if desk else partial(shift.read_copy, client)
                every = BOARD_SECONDS if desk else COPY_SECONDS
                actors.append(partial(shift.watch, stream, read, every, chance.uniform(0, every)))
            memory = shift.run(actors, seconds)
            dropped = sum(stream.ended for stream in listener.streams)
        rush.run(rush.dispatchers(0), seconds / 15)
        [(laps,)] = server.sql(_LAPS, [before])
    errors = shift.errors + rush.errors
    yield Figure(f"Writes a second, {len(desks)} desks and {len(foremen)} devices", shift.writes_a_second)
    for name in ("write", "board", "copy and sync"):
        yield Figure(f"  {name}, median of {len(shift.seconds[name]):,}", milliseconds(shift.seconds[name]), "ms")
        yield Figure(f"  {name}, p99", milliseconds(shift.seconds[name], 99), "ms")
    yield Figure("Writes a second, flat out with no screens", rush.writes_a_second)
    yield Figure("  write, p99", milliseconds(rush.seconds["write"], 99), "ms")
    yield Figure(f"Errors{f', first {errors[0]!r}' if errors else ''}", len(errors), "", 0)
    yield Figure("Streams dropped", dropped, "", 0)
    yield Figure(f"Laps, with {len(shift.refusals + rush.refusals)} refused", laps, "", 0)
    yield from (Figure(f"Whole stack (PSS), {n}/5 of the way", size, "MB") for n, size in enumerate(memory, 1))
    yield Figure("  at the end over 2/5 of the way", memory[-1] / memory[1], "x", FLAT)
