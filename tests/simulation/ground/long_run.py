"""The long run, which pytest collects only when it is named: see docs/simulation.md."""

import os
import secrets
from itertools import count

STEPS = int(os.environ.get("SIMULATION_STEPS", 100_000))
FIRST_SEED = int(os.environ.get("SIMULATION_SEED") or secrets.randbelow(10**6))


def test_no_shift_fails(tally):
    """It goes on past each failure, so one run is also a survey of every kind that there is to find."""
    found = {}
    print(f"\nFrom seed {FIRST_SEED}:", flush=True)
    for seed in count(FIRST_SEED):
        world = tally.work(seed)
        for failure in world.failures:
            same = found.setdefault((failure.condition, failure.kind), [])
            same.append(f"seed {seed} step {failure.step}")
            if len(same) == 1:
                print(failure, flush=True)
        if tally.steps >= STEPS:
            break
        if tally.shifts % 10 == 0:
            print(tally, flush=True)

    print("\n".join(world.log) if tally.shifts == 1 else tally.details())
    print(f"Seeds {FIRST_SEED} to {seed}: {tally}")
    for (condition, kind), same in sorted(found.items()):
        print(f"{len(same):4} x {condition}: {kind} ({', '.join(same[:3])})")
    kinds_of_failure = len(found)
    assert kinds_of_failure == 0, "To see the steps of one shift, run its seed with SIMULATION_STEPS=1."
    assert tally.either_way < 0.03 or tally.shifts < 10
