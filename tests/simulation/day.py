"""One seeded run: it takes the steps that the jobs ask for, and has the checker look after each."""

import json
import logging
from collections import Counter, deque
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from random import Random

import time_machine
from django.db import OperationalError, connection
from django.urls import resolve
from rest_framework.test import APIRequestFactory, force_authenticate

from notices.models import Channel
from notices.sweep import sweep
from railroad.models import Employee
from tests import railway
from tests.simulation.checker import invariants, stored
from tests.simulation.checker.invariants import TORN, WRONGLY_REFUSED, Violation
from tests.simulation.checker.ledger import Ledger
from tests.simulation.checker.track import Railway
from tests.simulation.jobs import WEIGHTS
from tests.simulation.steps import Wait

START = datetime(2031, 11, 1, 16, tzinfo=UTC)  # The morning before the clocks go back on the test railway.
JOBS_AT_ONCE = 3


class Day:
    """It needs the `shift` fixture. After arrival is on, except where the seed divides by four."""

    def __init__(self, shift, seed):
        self.seed, self.random, self.now = seed, Random(seed), START
        self.railway = Railway(railway.FILES)
        self.controlled = self.railway.twc | self.railway.ctc
        self.ledger = Ledger(self.railway, after_arrival=seed % 4 != 0)
        self.trains = [f"SIM {number}" for number in range(1, 7)]
        self.counts, self._recent, self._retries = Counter(), deque(maxlen=15), deque(maxlen=20)
        shift.post("desks/North/take/").ok
        shift.post("railroad/", {"after_arrival": self.ledger.after_arrival}, user="sam").ok
        for name in self.trains:
            shift.post("trains/", {"name": name}).ok
        # It fills the outbox. Nothing delivers from it.
        Channel.objects.create(name="Desk", url="json://127.0.0.1", audience=Channel.Audience.DESK)
        self._users = {each.username: each for each in Employee.objects.all()}
        self._stored = self._read()

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, among):
        return self.random.choice(among) if among else None

    def idle(self, holders, but=None):
        """Usually one that holds nothing."""
        others = [holder for holder in holders if holder != but]
        busy = {grant.holder for grant in self.ledger.grants.values()}
        return (self.chance(0.85) and self.pick([each for each in others if each not in busy])) or self.pick(others)

    def later(self, **delta):
        return self.now + timedelta(**delta)

    def grant(self, grant, answer, excuses):
        self.ledger.add(grant, answer, excuses)
        self.counts.update({f"lap allowed: {rule.replace('_', ' ')}" for by in excuses.values() for rule in by})

    def run(self, steps, jobs=WEIGHTS):
        under_way = []
        with time_machine.travel(self.now, tick=False) as self._clock:
            while self.ledger.step < steps:
                if len(under_way) < JOBS_AT_ONCE:
                    under_way.append(self.random.choices(list(jobs), list(jobs.values()))[0](self))
                job = self.random.choice(under_way)
                try:
                    self._take(step) if (step := next(job, None)) else under_way.remove(job)
                except Exception as error:
                    error.add_note("\n".join([f"Seed {self.seed}, step {self.ledger.step}, after:", *self._recent]))
                    raise
        return self.counts

    def _take(self, step):
        self.now += step.time if isinstance(step, Wait) else timedelta(seconds=self.random.randrange(8))
        self._clock.move_to(self.now)
        if isinstance(step, Wait):
            return self._sweep()
        key = f"key-{self.ledger.step}" if self.chance(0.15) else None
        answer = self._send_and_fail(step, key) if self.chance(0.06) else None
        status, body = answer or self._send(step, key)
        self._judge(step, status, body)
        if key:
            self._retries.append((step, key, (status, body)))
        if self._retries and self.chance(0.04):
            self._retry(*self.random.choice(self._retries))
        return None

    def _send(self, call, key):
        path, headers = f"/api/v1/{call.path}", {"Idempotency-Key": key} if key else {}
        request, route = APIRequestFactory().post(path, call.body, headers=headers), resolve(path)
        force_authenticate(request, self._users[call.user])
        self._recent.append(f"{self.ledger.step}. {call.name}: {call.user} {call.path} {json.dumps(call.body)}")
        response = route.func(request, **route.kwargs).render()
        body = json.loads(response.content)
        self._recent[-1] += f" -> {response.status_code} {body.get('code', body.get('id'))}"
        return response.status_code, body

    def _send_and_fail(self, call, key):
        """Lose the database part-way through. Answers None, unless the call had fewer writes than the one chosen."""
        with _failing_write(self.random.choice([1, 2, 2, 3, 4, 5, 6, 8, 11])) as failed:
            status, body = self._send(call, key)
        if not failed:
            return status, body
        if status != 503:
            raise Violation(TORN, f"A write failed, and the answer was {status}.")
        self._check("failure mid-write", unchanged="The write failed")
        return None

    def _retry(self, call, key, first):
        if self._send(call, key) != first:
            raise Violation(TORN, "A retry under the same key got another answer.")
        self._check("retry under the same key", unchanged="It was a retry")

    def _judge(self, call, status, body):
        accepted, verdict = status < 300, call.verdict
        if accepted and verdict.lawful is False:
            raise Violation(verdict.invariant, f"The {call.name} was granted. {verdict.why}")
        if not accepted and verdict.lawful:
            raise Violation(WRONGLY_REFUSED, f"The {call.name} was refused: {body['detail']}")
        self.counts["verdict: " + {True: "lawful", False: "unlawful", None: "either way"}[verdict.lawful]] += 1
        for name, reporter in call.reversed_switches:
            self.ledger.line_switch(name, "reversed", reporter)
        if accepted:
            call.granted(body)
            self._check(call.name, entry=call.event)
        else:
            self.counts[f"refusal: {body['code']}"] += 1
            unchanged = None if call.reversed_switches else "It was refused"
            self._check(f"{call.name}, refused", unchanged, entry="refused" if status == 409 else None)

    def _sweep(self):
        self._recent.append(f"{self.ledger.step}. The clock jumps to {self.now}.")
        if self.chance(0.2):
            with _failing_write(self.random.randint(1, 12)), suppress(OperationalError):
                sweep()
            self._check("sweep with a failure")
        sweep()
        self._check("clock jump and sweep")
        invariants.check_alarms(self.ledger, self.now)

    def _check(self, name, unchanged=None, entry=None):
        before, self._stored = self._stored, self._read(self._stored)
        if unchanged:
            invariants.check_unchanged(before, self._stored, unchanged, but_for_the_journal=bool(entry))
        if entry is not None:
            invariants.check_entry(self._stored, entry)
        invariants.check(self.ledger, before, self._stored)
        self.counts.update([name, *(f"notice: {notice['kind']}" for notice in self._stored.notices)])
        self.ledger.step += 1

    def _read(self, before=None):
        with connection.cursor() as cursor:
            return stored.read(cursor, self.railway, before)


@contextmanager
def _failing_write(number):
    """Make one INSERT or UPDATE fail. Yields a list that holds it once it has."""
    writes, failed = [], []

    def execute(run, sql, *arguments):
        if sql.lstrip().startswith(("INSERT", "UPDATE")):
            writes.append(sql)
            if len(writes) == number:
                failed.append(sql)
                raise OperationalError("The simulation cut the connection.")
        return run(sql, *arguments)

    logging.disable(logging.ERROR)
    try:
        with connection.execute_wrapper(execute):
            yield failed
    finally:
        logging.disable(logging.NOTSET)
