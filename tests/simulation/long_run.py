"""The long run, which pytest collects only when it is named: see docs/simulation.md."""

import os
import secrets
import time
import traceback
from collections import Counter

import pytest

from tests.simulation.day import Day

STEPS = int(os.environ.get("SIMULATION_STEPS", 100_000))
FIRST_SEED = int(os.environ.get("SIMULATION_SEED") or secrets.randbelow(10**6))
STEPS_A_SEED = 5000


@pytest.fixture(scope="module")
def totals():
    counts = Counter()
    yield counts
    print("\n" + "\n".join(f"{count:8} {name}" for name, count in sorted(counts.items())))


@pytest.mark.parametrize(("seed", "done"), list(enumerate(range(0, STEPS, STEPS_A_SEED), FIRST_SEED)))
def test_a_long_run_breaks_no_invariant(transactional_db, shift, totals, seed, done):
    print(f"\nSeed {seed}: ", end="", flush=True)
    started, day = time.monotonic(), Day(shift, seed)
    try:
        totals.update(day.run(min(STEPS_A_SEED, STEPS - done)), steps=day.ledger.step)
    except Exception:
        traceback.print_exc(limit=0)  # Now, since pytest's own report comes only after the last seed.
        raise
    print(f"{day.ledger.step} steps in {time.monotonic() - started:.0f} s, no violation", flush=True)
