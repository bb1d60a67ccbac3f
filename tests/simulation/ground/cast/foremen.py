"""The foreman of a Form B or of closed track, who is on the track from the comparison to the void."""

from tests.simulation.checker.ledger import Restriction
from tests.simulation.checker.track import union
from tests.simulation.checker.verdicts import LAWFUL
from tests.simulation.ground import expected
from tests.simulation.ground.cast import desks, sharers
from tests.simulation.ground.failures import WAY_ON
from tests.simulation.ground.people import Hazard
from tests.simulation.ground.routes import on_track
from tests.simulation.ground.world import OFFLINE

LATER = "later closure"  # Its form until it takes effect, which here is a day ahead of its time.
SECURED = {"blocks_applied": True, "crossovers_secured": True}


def foreman(world):
    route = world.pick(world.work_routes)
    first = world.pick(route.marks[:-8])
    leg = route.between(first, first + world.random.randrange(50, 250, 10))[0]
    form = world.pick(["B", "B", "out_of_service", LATER if world.habit("later closure") else "B"])
    cells, reach = world.railway.cells([leg]), world.railway.touched([leg])
    if form != "B" and cells & union(each.stands for each in world.occupants if each.role == "listed train"):
        return
    if any(each.reach & reach and LATER in (form, each.form) for each in world.ledger.restrictions.values()):
        return  # The foremen settle that between themselves.
    foreman = world.enter("foreman")
    line = Restriction(f"job {world.serial()}", form, cells, reach, foreman.holder)
    asked = on_track(world.railway, leg) | {"foreman": foreman.holder, "text": line.mark}
    asked |= {"starts": world.later(), "until": world.later(hours=10)} if form == "B" else {}
    asked |= {"starts": world.later(hours=24), "until": world.later(hours=30)} if form == LATER else {}
    if in_a_hurry := form == "out_of_service" and _has_reliefs(world) and world.chance(0.3):
        del asked["foreman"]
    body = {"form": "B" if form == "B" else "out_of_service", "subdivision": asked.pop("subdivision"), "lines": [asked]}
    name, since = {"B": "Form B", "out_of_service": "closure", LATER: LATER}[form], world.step
    if record := world.send(name, "bulletins/", body, world.dispatcher(leg.subdivision), expected.of_line(world, line)):
        line.path, foreman.line = f"bulletins/{record['id']}/lines/1", line
        world.ledger.restrict(line)
        world.hazards.append(hazard := Hazard(name, (line.mark,), cells, leg.subdivision, since))
        _copy(world, foreman, record)
        if in_a_hurry:
            yield
            _on_line(world, foreman, leg, "relief", {"employee": foreman.holder})
        if (yield from _compare(world, foreman, leg, is_closed=in_a_hurry)):
            yield from _work(world, foreman, leg)
        yield
        _on_line(world, foreman, leg, "void", {"by": foreman.holder})
        world.hazards.remove(hazard)
        del world.ledger.restrictions[line.mark]
    world.leave(foreman)


def _copy(world, foreman, record):
    foreman.written = [record["lines"][0]["wording"]]
    world.tell(foreman.person, *foreman.written)


def _on_line(world, foreman, leg, action, body, verdict=WAY_ON):
    path = f"{foreman.line.path}/{action}/"
    return world.send(f"foreman's {action}", path, body, world.dispatcher(leg.subdivision), verdict)


def _ring_round(world, line):
    for notice in world.open_notices():
        if line.mark in notice["text"]:
            desks.read_out(world, notice)


def _compare(world, foreman, leg, is_closed):
    """Track that is closed already passes to its first foreman whoever has yet to hear of it."""
    line = foreman.line
    for _ in range(world.random.randint(5, 30) if line.form == LATER else 0):
        yield
    for tries in range(3):
        yield
        if tries or world.chance(0.7):
            _ring_round(world, line)
        judge = expected.of_closing if line.form == LATER else expected.of_comparison
        verdict = WAY_ON if is_closed else judge(world, line)
        if _on_line(world, foreman, leg, "confirm", {"by": foreman.holder} | SECURED, verdict):
            line.confirmed, line.form = True, "B" if line.form == "B" else "out_of_service"
            world.put(foreman, limits=[leg])
            return True
    return False


def _work(world, foreman, leg):
    for _ in range(world.random.randint(10, 40)):
        yield OFFLINE
        if world.closing:
            break
        if not world.down and foreman.line.form == "B" and world.sometimes("sharing", 0.04):
            sharers.take_on(world, foreman)
        elif not world.down and world.sometimes("relief", 0.02):
            yield from _be_relieved(world, foreman, leg)
        else:
            sharers.work_along(world, foreman)
    yield from sharers.recall(world, foreman)
    world.move(foreman, [], limits=[])


def _has_reliefs(world):
    return world.server.offers("bulletins/{id}/lines/{number}/relief/")


def _be_relieved(world, foreman, leg):
    if not _has_reliefs(world):
        return
    incoming, since = world.call_out(), world.step
    _on_line(world, foreman, leg, "relief", {"employee": incoming.username, "by": foreman.holder}, LAWFUL)
    yield
    record = _on_line(world, foreman, leg, "confirm", {"by": incoming.username} | SECURED)
    world.at_home.append(foreman.person)
    foreman.person, foreman.since, foreman.story = incoming, since, "relieved"
    foreman.line.foreman = incoming.username
    _copy(world, foreman, record)
