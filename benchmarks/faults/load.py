"""Dispatchers and crews who compete for the same few miles, and write down every answer that they get."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from random import Random
from typing import Any
from urllib.parse import quote

from benchmarks import railway
from benchmarks.faults.evidence import Stretch, Told
from benchmarks.faults.radio import Answer, OffAir, Radio

SIZE = railway.Size(desks=2, foremen=7)
WITH_PHONE = railway.foreman(SIZE.foremen - 1)  # He has miles of his own, so his phone always has news.
PHONES_FIRST_MILE = 12
MILES = 9  # Of plain main track, short of the first siding.
TIMED_SHARE = 0.3


@dataclass(frozen=True)
class Line:
    name: str
    dispatcher: str
    workers: list[str]
    train: str


LINES = [
    Line(
        railway.subdivision(desk * railway.PER_DESK),
        railway.dispatcher(desk),
        [railway.foreman(index) for index in range(desk, SIZE.foremen - 1, SIZE.desks)],
        f"CPR {desk + 1}",
    )
    for desk in range(SIZE.desks)
]


class Unexpected(Exception):
    pass


class Load:
    def __init__(self, radio: Radio, told: Told, *, seed: int) -> None:
        self.radio, self.told = radio, told
        self.errors: list[str] = []
        self.ending = threading.Event()
        jobs: dict[str, Callable[[Random], None]] = {}
        for line in LINES:
            jobs |= {holder: partial(self._hold_track, line, holder) for holder in (*line.workers, line.train)}
            jobs[line.dispatcher] = partial(self._restrict_track, line)
        jobs[WITH_PHONE] = partial(self._hold_track, LINES[-1], WITH_PHONE)
        self._threads = [
            threading.Thread(target=self._repeat, args=(job, Random(f"{seed}:{name}")), name=name, daemon=True)
            for name, job in jobs.items()
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def finish(self, patience_seconds: float) -> list[str]:
        """Let every request be answered, and name whoever was left waiting. Those who hold track keep it."""
        self.ending.set()
        deadline = time.monotonic() + patience_seconds
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))
        waiting = [thread for thread in self._threads if thread.is_alive()]
        self.radio.off.set()
        for thread in waiting:
            thread.join()  # An answer that came after the tables were read would be counted as lost.
        return [f"{thread.name} was left waiting" for thread in waiting]

    def _repeat(self, job: Callable[[Random], None], random: Random) -> None:
        try:
            while not self.ending.wait(random.uniform(0.3, 1.5)):
                job(random)
        except OffAir:
            pass
        except Exception as error:  # Whatever stops a client fails the drill, or it would go on under less load.
            self.errors.append(repr(error))

    def _hold_track(self, line: Line, holder: str, random: Random) -> None:
        low = PHONES_FIRST_MILE if holder == WITH_PHONE else random.randrange(MILES - 1)
        high, is_train = low + random.randint(1, 2), holder == line.train
        ends = {"from": str(low), "to": str(high)}
        movement = "proceed" if is_train else "work_between"
        limits = [{"subdivision": line.name, "track": "Main", "movement": movement, **ends}]
        body: dict[str, Any] = {"kind": "track_warrant", "holder": holder, "limits": limits}
        if timed := random.random() < TIMED_SHARE:
            body["until"] = (datetime.now(UTC) + timedelta(seconds=random.randint(3, 6))).isoformat(timespec="seconds")
        answer = self._post(line.dispatcher, "authorities/", body, random)
        if answer.status == 409 or (timed and answer.status == 400):  # An outage can outlast the time limit.
            return
        issued = self._done(answer, "authority.issued")
        mine = Stretch(issued["id"], line.name, low, high, holder, time.monotonic(), state=issued["state"])
        mine.stays_until_overdue = timed
        self.told.authorities.append(mine)
        voice = holder if holder in line.workers else line.dispatcher  # The rest use the radio.

        def act(user: str, action: str, event: str, **body: Any) -> None:
            answer = self._post(user, f"authorities/{mine.id}/{action}/", body, random)
            mine.state = self._done(answer, f"authority.{event}")["state"]

        lines = [each["key"] for each in issued["lines"]]
        act(line.dispatcher, "repeat", "repeated", lines=lines, limits=[ends])
        act(line.dispatcher, "ok", "ok_given")
        act(voice, "acknowledge", "acknowledged", lines=lines)
        self.ending.wait(random.uniform(1, 4))
        # An authority released before the sweep is owed no notice, so this holder stays until it is told.
        while "overdue" not in self._acknowledge_notices(voice, mine, random) and timed:
            time.sleep(1)
        if not self.ending.is_set():
            stated = {"train_complete": "telemetry"} if is_train else {"shared": "not_shared"}
            mine.given_up_at = time.monotonic()
            read_back = {"holder": holder, "number": issued["number"], "limits": [ends], "switches": []}
            act(voice, "release", "released", **read_back, **stated)

    def _acknowledge_notices(self, voice: str, mine: Stretch, random: Random) -> set[str]:
        """Returns the kinds that were about this authority."""
        notices = self.radio.get(voice, f"notices/?acknowledged=false&holder={quote(mine.holder)}").body["results"]
        for notice in notices:
            if notice["kind"] != "time_limit":  # The server withdraws that one itself.
                answer = self._post(voice, f"notices/{notice['id']}/acknowledge/", {}, random)
                # What it told of may have ended since it was listed. Then the answer says so.
                self._done(answer, "notice.withdrawn" if answer.body.get("withdrawn_at") else "notice.acknowledged")
        return {notice["kind"] for notice in notices if notice["authority"] == mine.id}

    def _restrict_track(self, line: Line, random: Random) -> None:
        mile = random.randrange(MILES - 2)
        low, high = mile + 0.5, mile + 2.5
        lines = [{"track": "Main", "from": str(low), "to": str(high), "mph": 25}]
        body = {"form": "A", "subdivision": line.name, "lines": lines}
        issued = self._done(self._post(line.dispatcher, "bulletins/", body, random), "bulletin.issued")
        bulletin = Stretch(issued["id"], line.name, low, high, state="issued")
        self.told.bulletins.append(bulletin)
        if not self.ending.wait(random.uniform(4, 10)):
            answer = self._post(line.dispatcher, f"bulletins/{bulletin.id}/lines/1/void/", {}, random)
            self._done(answer, "bulletin.voided")
            bulletin.state = "voided"

    def _post(self, user: str, path: str, body: dict[str, Any], random: Random) -> Answer:
        answer = self.radio.post(user, path, body, random)
        if answer.status == 409:
            self.told.refusals.append(answer.body["code"])
        return answer

    def _done(self, answer: Answer, event: str) -> dict[str, Any]:
        if answer.status not in (200, 201):
            raise Unexpected(f"In place of {event}: {answer.body}")
        self.told.writes.append((event, f"{event.partition('.')[0]}:{answer.body['id']}"))
        return answer.body
