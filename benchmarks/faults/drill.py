"""One server under load, the faults that are done to it, and the count at the end."""

import secrets
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from random import Random

import psutil
import psycopg

from benchmarks import railway
from benchmarks.faults import counting, evidence, killing, screen, webhook
from benchmarks.faults.disk import Ballast
from benchmarks.faults.evidence import Row, Told
from benchmarks.faults.load import LINES, SIZE, Load
from benchmarks.faults.radio import Radio
from benchmarks.server import Server

PATIENCE_SECONDS = 90
FULL_SECONDS = 8
DURABLE = ("fsync", "synchronous_commit", "full_page_writes")
NEWEST = """SELECT (SELECT COALESCE(max(claim_id), 0) FROM authorities_authority) AS authority,
                   (SELECT COALESCE(max(id), 0) FROM notices_notice) AS notice"""
WATCHED = LINES[0]  # The desk that is open.


class Stuck(Exception):
    pass


@dataclass
class Recovery:
    """Seconds from the end of a fault."""

    write: float  # Until a new write is acknowledged.
    sweep: float  # Until deadlines are swept again.
    desk: float  # Until the desk says Live and shows a record made since.
    warned: bool  # The desk said that the connection was lost.
    mid_write: bool  # The server had a write in hand when the fault came.


@dataclass
class Result:
    recoveries: dict[str, list[Recovery]] = field(default_factory=lambda: defaultdict(list))
    figures: dict[str, int] = field(default_factory=dict)
    counts: dict[str, list[str]] = field(default_factory=dict)  # Each must be empty.


class Drill:
    def __init__(self, server: Server, load: Load, desk: screen.Screen, *, seed: int) -> None:
        self.server, self.load, self.desk = server, load, desk
        self.radio, self.told = load.radio, load.told
        self.result, self._random = Result(), Random(seed)
        self._silent: list[str] = []

    def kill(self, name: str, parts: list[str], *, children: bool = False) -> None:
        victims = self._find(parts, children=children)
        warnings, mid_write = self._before_fault()
        killing.kill(victims)
        self._wait(lambda: not any(self.server.pid(part) in [each.pid for each in victims] for part in parts), "death")
        self._recover(name, warnings, mid_write, must_warn=bool({"web", "postgres"} & set(parts)))

    def fill_disk(self, name: str, ballast: Ballast, *, killed: list[str]) -> None:
        """Keep it full until writes fail, and a while longer. Any parts named are killed meanwhile."""
        warnings, mid_write = self._before_fault()
        failures = self._server_errors()

        def writes_fail() -> bool:
            ballast.fill()
            return self._server_errors() > failures

        try:
            self._wait(writes_fail, "a write to fail on the full disk")
            killing.kill(self._find(killed))
            for _ in range(FULL_SECONDS * 10):
                ballast.fill()
                time.sleep(0.1)
        finally:
            ballast.remove()
        self._recover(name, warnings, mid_write, must_warn=bool(killed))

    def finish(self, stuck: list[str]) -> Result:
        stuck = stuck + self.load.finish(PATIENCE_SECONDS)
        with suppress(Stuck):  # Whatever is still undelivered is counted as lost.
            self._wait(
                lambda: not self._one("SELECT count(*) AS n FROM notices_delivery WHERE sent_at IS NULL")["n"], ""
            )
        with suppress(Stuck):
            self._wait(lambda: not self._desk_differences(), "")
        stored = evidence.read(self.server.database_url)
        verified = self.server.run("verify-audit", check=False)
        self.result.counts = counting.count(self.told, stored) | {
            "Faults named by verify-audit": [verified.stdout + verified.stderr] if verified.returncode else [],
            "Differences between the desk and the server": self._desk_differences() + self.desk.script_errors,
            "Outages that the desk did not warn of": self._silent,
            "Failures to recover": stuck + self.load.errors,
        }
        mishaps, seen = self.radio.mishaps, self.desk.look()
        self.result.figures = {
            "Writes acknowledged": len(self.told.writes),
            "Authorities issued": len(self.told.authorities),
            "Refusals": len(self.told.refusals),
            "Connections dropped by the client": mishaps["dropped"],
            "Tries with no answer": mishaps["no answer"],
            "Tries answered 503": mishaps["503"],
            "Tries answered 500": mishaps["500"],
            "Retries answered by replay": mishaps["replayed"],
            **{
                f"Notices due: {kind}": times
                for kind, times in sorted(Counter(due[0] for due in counting.notices_due(self.told, stored)).items())
            },
            "Notices at the webhook": len(self.told.webhooks),
            "Second copies at the webhook": self.told.webhooks.total() - len(self.told.webhooks),
            "Journal entries": len(stored.journal),
            "Rows compared on the desk": len(seen["authorities"]) + len(seen["queue"]),
        }
        return self.result

    def _find(self, parts: list[str], *, children: bool = False) -> list[psutil.Process]:
        assert self.server.process
        supervisor, data = self.server.process.pid, self.server.data
        found = [killing.ours(self.server.pid(part), supervisor=supervisor, data=data) for part in parts]
        if children:
            return [each for one in found for each in killing.with_children(one, supervisor=supervisor, data=data)]
        return found

    def _before_fault(self) -> tuple[int, bool]:
        head = self._one("SELECT sequence, hash FROM audit_head")
        self.told.heads.append((head["sequence"], head["hash"]))
        warnings = self.desk.warnings
        self._wait(lambda: bool(self.radio.writing), "a write to be sent", every_seconds=0.002)
        time.sleep(self._random.uniform(0, 0.03))
        return warnings, bool(self.radio.writing)

    def _recover(self, name: str, warnings: int, mid_write: bool, *, must_warn: bool) -> None:
        began, clock, asked = time.monotonic(), time.time(), len(self.told.writes) + len(self.radio.writing)
        newest = cache(partial(self._one, NEWEST))  # As soon as the database answers.
        signs: dict[str, Callable[[], bool]] = {
            "write": lambda: len(self.told.writes) > asked,
            "sweep": lambda: self._one("SELECT at FROM notices_heartbeat")["at"].timestamp() > clock + 0.2,
            "desk": lambda: self.desk.is_live_beyond(newest()),
        }
        seconds: dict[str, float] = {}

        def recovered() -> bool:
            for sign, shown in signs.items():
                with suppress(psycopg.OperationalError):
                    if sign not in seconds and shown():
                        seconds[sign] = time.monotonic() - began
            return len(seconds) == len(signs)

        try:
            self._wait(recovered, "")
        except Stuck:
            raise Stuck(f"{name}: no sign of {sorted(set(signs) - set(seconds))} in {PATIENCE_SECONDS} s") from None
        warned = self.desk.warnings > warnings
        if must_warn and not warned:
            self._silent.append(name)
        self.result.recoveries[name].append(Recovery(**seconds, warned=warned, mid_write=mid_write))

    def _desk_differences(self) -> list[str]:
        def listed(path: str, **query: str) -> list[Row]:
            with closing(self.server.client(WATCHED.dispatcher)) as client:
                return client.get(path, limit=1000, **query)["results"]

        notices = [each for each in listed("notices/", acknowledged="false") if each["subdivision"] == WATCHED.name]
        authorities = listed("authorities/", subdivision=WATCHED.name, live="true")
        return screen.differences(self.desk.look(), authorities, notices)

    def _server_errors(self) -> int:
        return self.radio.mishaps["500"] + self.radio.mishaps["503"]

    def _one(self, statement: str) -> Row:
        return evidence.query(self.server.database_url, statement)[0]

    def _wait(self, condition: Callable[[], bool], what: str, *, every_seconds: float = 0.2) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise Stuck(f"waited {PATIENCE_SECONDS} s for {what}")
            time.sleep(every_seconds)

    def warm_up(self) -> None:
        self._recover("", self.desk.warnings, False, must_warn=False)
        self.result.recoveries.clear()


@contextmanager
def staged(folder: Path, *, seed: int) -> Iterator[Drill]:
    """A server in `folder`, with its load, its webhook and an open desk. All of them stop when the block ends."""
    told, password = Told(), secrets.token_urlsafe()
    with ExitStack() as running:
        channel = running.enter_context(webhook.receiving(told.webhooks))
        server = running.enter_context(Server(folder / "data"))
        server.env |= {"no_proxy": "127.0.0.1", "CLEARPOINT_LOG_REQUESTS": "0"}
        server.seed(SIZE).serve()
        for setting in DURABLE:
            if evidence.query(server.database_url, f"SHOW {setting}") != [{setting: "on"}]:
                raise SystemExit(f"PostgreSQL is running without {setting}.")
        server.run("password", WATCHED.dispatcher, stdin=password)
        radio = Radio(server.port, server.tokens)
        running.callback(radio.off.set)
        opening = [(line.dispatcher, "trains/", {"name": line.train}) for line in LINES]
        opening.append((railway.SUPERVISOR, "channels/", {"name": "Drill", "url": channel, "audience": "desk"}))
        for request in opening:
            if (answer := radio.post(*request)).status >= 400:
                raise SystemExit(f"{request[1]} was answered {answer}.")
        desk = running.enter_context(screen.desk(server.url, WATCHED.dispatcher, password))
        drill = Drill(server, Load(radio, told, seed=seed), desk, seed=seed)
        running.callback(drill.load.ending.set)
        drill.load.start()
        drill.warm_up()
        yield drill
