"""One seeded shift: people come on, take turns at random, and at the end all go home."""

import time_machine

from tests.simulation.ground import checks
from tests.simulation.ground.cast import desks, foremen, gangs, hazards, listings, paper, trains
from tests.simulation.ground.failures import STUCK, Halted
from tests.simulation.ground.world import OFFLINE, START

STEPS = 400  # Before it is wound down.
MOST_IDLE_TURNS = 5000


def work(world, steps=STEPS):
    with time_machine.travel(START, tick=False) as world.clock:
        try:
            _work(world, steps)
        except Halted:
            pass
        except Exception as error:
            heading = f"Seed {world.seed}, at {world.district.name}, step {world.step}, after:"
            error.add_note("\n".join([heading, *world.log[-40:]]))
            raise


def _work(world, steps):
    desks.open_up(world)
    train = listings.listed_train if world.district.ctc else trains.train
    for script, *how_many in ((train, 2, 3), (gangs.gang, 1, 2), (foremen.foreman, 0, 2), (hazards.hazard, 2, 3)):
        for _ in range(world.random.randint(*how_many)):
            world.start(_one_after_another(world, script))
    for script in (desks.read_out_notices, desks.read_phones, desks.change, paper.outages):
        world.start(script(world))
    idle = 0
    while world.scripts:
        world.closing, before = world.step >= steps, world.step
        _take_a_turn(world)
        idle = 0 if world.step > before else idle + 1
        if not idle:
            checks.check(world)
        elif idle > MOST_IDLE_TURNS:
            world.halt(STUCK, "deadlock", f"Nobody can go on: {', '.join(map(str, world.occupants))}.")
    hazards.inspect_handled_switches(world)
    checks.check_nothing_is_held(world)


def _take_a_turn(world):
    script = world.pick([script for script, needs in world.scripts.items() if needs == OFFLINE or not world.down])
    try:
        world.scripts[script] = next(script)
    except StopIteration:
        del world.scripts[script]


def _one_after_another(world, script):
    while not world.closing:
        if world.chance(0.25):
            yield from script(world)
        yield
