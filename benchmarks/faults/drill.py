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
from benchmarks.faults import counting, evidence, killing, phone, screen, webhook
from benchmarks.faults.disk import Ballast
from benchmarks.faults.evidence import Row, Told
from benchmarks.faults.failover import Pair
from benchmarks.faults.load import LINES, SIZE, WITH_PHONE, Load
from benchmarks.faults.radio import Radio
from benchmarks.server import Server

PATIENCE_SECONDS = 90
FULL_SECONDS = 8
PROMOTED_AFTER_SECONDS = 3
DURABLE = ("fsync", "synchronous_commit", "full_page_writes")
NEWEST = "SELECT COALESCE(max(claim_id), 0) AS id, COALESCE(max(number), 0) AS number FROM authorities_authority"
WATCHED = LINES[0]  # The desk that is open.
_UNSENT = "SELECT count(*) AS n FROM notices_delivery WHERE COALESCE(sent_at, dropped_at, given_up_at) IS NULL"


class Stuck(Exception):
    pass


@dataclass
class Recovery:
    """Seconds from the end of a fault."""

    write: float  # Until a new write is acknowledged.
    sweep: float  # Until deadlines are swept again.
    desk: float  # Until the desk says Live and shows a record made since.
    phone: float  # The same, of the phone.
    warned: bool  # Both said that the connection was lost.
    mid_write: bool  # The server had a write in hand when the fault came.


@dataclass
class Result:
    recoveries: dict[str, list[Recovery]] = field(default_factory=lambda: defaultdict(list))
    figures: dict[str, int] = field(default_factory=dict)
    counts: dict[str, list[str]] = field(default_factory=dict)  # Each must be empty.


class Drill:
    def __init__(
        self, server: Server, load: Load, desk: screen.Screen, phone: phone.Phone, *, seed: int, pair: Pair | None
    ) -> None:
        self.server, self.load, self.desk, self.phone, self.pair = server, load, desk, phone, pair
        self.radio, self.told = load.radio, load.told
        self.result, self._random = Result(), Random(seed)
        self._silent: list[str] = []

    def kill(self, name: str, parts: list[str], *, children: bool = False) -> None:
        victims = self._find(parts, children=children)
        warnings, mid_write = self._before_fault()
        killing.kill(victims)
        self._wait(lambda: not any(self.server.pid(part) in [each.pid for each in victims] for part in parts), "death")
        self._recover(name, warnings, mid_write, must_warn=bool({"web", "postgres"} & set(parts)))

    def fail_over(self) -> None:
        """Then the old primary returns, and every process is killed, so that each must choose between the two."""
        assert self.pair
        warnings, mid_write = self._before_fault()
        self.pair.primary.kill()
        time.sleep(PROMOTED_AFTER_SECONDS)
        self.pair.promote()
        self._recover("Primary killed, standby promoted", warnings, mid_write, must_warn=True)
        with self.pair.old_primary_back():
            self.kill("Old primary back, web and workers killed", ["web", "worker", "delivery", "beat"])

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
            self._wait(lambda: not self._one(_UNSENT)["n"], "")
        with suppress(Stuck):
            self._wait(lambda: not self._desk_differences() + self._phone_differences(), "")
        stored = evidence.read(self._primary_url)
        verified = self.server.run("verify-audit", check=False)
        self.result.counts = counting.count(self.told, stored) | {
            "Faults named by verify-audit": [verified.stdout + verified.stderr] if verified.returncode else [],
            "Differences between the desk and the server": self._desk_differences() + self.desk.script_errors,
            "Differences between the phone and the server": self._phone_differences() + self.phone.script_errors,
            "Outages that the desk or the phone did not warn of": self._silent,
            **({"Writes to the old primary": self.pair.stray_writes} if self.pair else {}),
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
            "Cards compared on the phone": len(self.phone.look()["cards"]),
        }
        return self.result

    def _find(self, parts: list[str], *, children: bool = False) -> list[psutil.Process]:
        assert self.server.process
        supervisor, data = self.server.process.pid, self.server.data
        found = [killing.ours(self.server.pid(part), supervisor=supervisor, data=data) for part in parts]
        if children:
            return [each for one in found for each in killing.with_children(one, supervisor=supervisor, data=data)]
        return found

    def _before_fault(self) -> tuple[dict[str, int], bool]:
        head = self._one("SELECT sequence, hash FROM audit_head")
        self.told.heads.append((head["sequence"], head["hash"]))
        warnings = self._warnings()
        self._wait(lambda: bool(self.radio.writing), "a write to be sent", every_seconds=0.002)
        time.sleep(self._random.uniform(0, 0.03))
        return warnings, bool(self.radio.writing)

    def _recover(self, name: str, warnings: dict[str, int], mid_write: bool, *, must_warn: bool) -> None:
        began, clock, asked = time.monotonic(), time.time(), len(self.told.writes) + len(self.radio.writing)
        newest = cache(partial(self._one, NEWEST))  # As soon as the database answers.
        signs: dict[str, Callable[[], bool]] = {
            "write": lambda: len(self.told.writes) > asked,
            "sweep": lambda: self._one("SELECT at FROM notices_heartbeat")["at"].timestamp() > clock + 0.2,
            "desk": lambda: self.desk.is_live_beyond({"authority": newest()["id"]}),
            "phone": lambda: self.phone.is_live_beyond(newest()["number"]),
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
        silent = [f"{name}: the {each}" for each, count in self._warnings().items() if count == warnings[each]]
        if must_warn:
            self._silent += silent
        self.result.recoveries[name].append(Recovery(**seconds, warned=not silent, mid_write=mid_write))

    def _warnings(self) -> dict[str, int]:
        return {"desk": self.desk.warnings, "phone": self.phone.warnings}

    def _listed(self, path: str, **query: str) -> list[Row]:
        with closing(self.server.client(WATCHED.dispatcher)) as client:
            return client.get(path, limit=1000, **query)["results"]

    def _phone_differences(self) -> list[str]:
        live = self._listed("authorities/", live="true")
        return phone.differences(self.phone.look(), [each for each in live if each["holder"] == WITH_PHONE])

    def _desk_differences(self) -> list[str]:
        unacknowledged = self._listed("notices/", acknowledged="false")
        notices = [each for each in unacknowledged if each["subdivision"] == WATCHED.name]
        authorities = self._listed("authorities/", subdivision=WATCHED.name, live="true")
        return screen.differences(self.desk.look(), authorities, notices)

    def _server_errors(self) -> int:
        return self.radio.mishaps["500"] + self.radio.mishaps["503"]

    @property
    def _primary_url(self) -> str:
        """The drill knows which it promoted, and does not leave that to Clearpoint."""
        return self.pair.primary.url if self.pair else self.server.database_url

    def _one(self, statement: str) -> Row:
        return evidence.query(self._primary_url, statement)[0]

    def _wait(self, condition: Callable[[], bool], what: str, *, every_seconds: float = 0.2) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline:
                raise Stuck(f"waited {PATIENCE_SECONDS} s for {what}")
            time.sleep(every_seconds)

    def warm_up(self) -> None:
        self._recover("", self._warnings(), False, must_warn=False)
        self.result.recoveries.clear()


@contextmanager
def staged(folder: Path, *, seed: int, pair: Pair | None = None) -> Iterator[Drill]:
    """A server in `folder`, with its load, its webhook, a desk and a phone. All of them stop when the block ends."""
    told, password = Told(), secrets.token_urlsafe()
    with ExitStack() as running:
        channel = running.enter_context(webhook.receiving(told.webhooks))
        server = running.enter_context(Server(folder / "data"))
        server.env |= {"no_proxy": "127.0.0.1", "CLEARPOINT_LOG_REQUESTS": "0"}
        server.env |= {"DATABASE_URL": pair.url} if pair else {}
        server.seed(SIZE).serve()
        for setting in DURABLE:
            if evidence.query(server.database_url, f"SHOW {setting}") != [{setting: "on"}]:
                raise SystemExit(f"PostgreSQL is running without {setting}.")
        for username in (WATCHED.dispatcher, WITH_PHONE):
            server.run("password", username, stdin=password)
        browser = running.enter_context(screen.browser())
        desk = screen.desk_in(browser, server.url, WATCHED.dispatcher, password)
        foremans = phone.Phone(browser, server.url, WITH_PHONE, password)
        server.tokens[WATCHED.dispatcher] = server.run("token", WATCHED.dispatcher).stdout.strip()
        radio = Radio(server.port, server.tokens)
        running.callback(radio.off.set)
        opening = [(line.dispatcher, "trains/", {"name": line.train}) for line in LINES]
        opening.append((railway.SUPERVISOR, "channels/", {"name": "Drill", "url": channel, "audience": "desk"}))
        for request in opening:
            if (answer := radio.post(*request)).status >= 400:
                raise SystemExit(f"{request[1]} was answered {answer}.")
        drill = Drill(server, Load(radio, told, seed=seed), desk, foremans, seed=seed, pair=pair)
        running.callback(drill.load.ending.set)
        drill.load.start()
        drill.warm_up()
        yield drill
