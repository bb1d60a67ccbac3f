"""Many shifts in a row, and the sum of what happened in them."""

import time
from collections import Counter

from tests import database
from tests.simulation.ground import shift
from tests.simulation.ground.server import Server
from tests.simulation.ground.world import World


class Tally:
    def __init__(self, start_of_shift):
        self._start_of_shift, self._started = start_of_shift, time.monotonic()
        self._cpu = time.process_time()
        self.counts, self.shifts, self.steps, self.requests = Counter(), 0, 0, 0

    def work(self, seed, steps=shift.STEPS, stops_at=None):
        database.empty()
        self._start_of_shift()
        world = World(Server(), seed, stops_at)
        shift.work(world, steps)
        self.counts += world.counts
        self.shifts += 1
        self.steps += world.step
        self.requests += world.server.requests
        return world

    @property
    def verdicts(self):
        return sum(count for name, count in self.counts.items() if name.startswith("verdict: "))

    @property
    def either_way(self):
        """The share of its verdicts that would have accepted either answer."""
        return self.counts["verdict: either"] / self.verdicts

    def details(self):
        return "\n".join(f"{count:8} {name}" for name, count in sorted(self.counts.items()))

    def __str__(self):
        seconds = time.monotonic() - self._started
        cpu = 1000 * (time.process_time() - self._cpu) / self.steps
        return (
            f"{self.shifts} shifts, {self.steps} steps, {self.requests} API requests, {seconds:.0f} s "
            f"({1000 * seconds / self.steps:.1f} ms a step, {cpu:.1f} of them on this process's CPU). "
            f"{self.counts['verdict: either']} of {self.verdicts} "
            f"verdicts ({self.either_way:.2%}) accept either answer."
        )
