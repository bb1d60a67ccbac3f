"""What goes wrong with the track. Each thing lies there until someone comes upon it, and is mended some time after."""

from tests.simulation.checker.track import Leg, union
from tests.simulation.ground.failures import FACT, STUCK, WAY_ON
from tests.simulation.ground.people import Hazard, says
from tests.simulation.ground.routes import ends, on_track, switch_at

EMERGENCIES = ("derailment", "washout", "fire", "obstruction")


def hazard(world):
    kinds = [_reversed_switch, _reversed_switch, _damaged_switch, _equipment, _defect, _defect_in_a_switch, _slow_order]
    kinds += [_crossing] * bool(world.district.crossing) + [_emergency] * world.server.offers("emergencies/")
    kind = world.pick(kinds)
    if world.habit(kind.__name__):
        yield from kind(world)


def in_the_way(world, train, cells):
    """Whether a train stops short of something in these cells. A reversed switch it lines, and reports normal."""
    for each in world.hazards:
        if each.cells & cells & ~train.stands and (each.blocks or each.switch) and each.opened_by is not train:
            world.come_up_to(train, each)
            if each.switch and each.reported is not None and not world.down:
                _line_normal(world, each, train.holder)
            return True
    return False


def open_a_switch(world, gang):
    """To put a machine in the clear, once any train that it is behind has gone by."""
    others = union(each.may_go if each.holder in gang.grant.behind else each.stands for each in world.occupants)
    if gang.body and (name := world.pick(_free_switches(world, gang.may_go & ~others))):
        hazard = _reverse(world, name)
        hazard.found_by = hazard.opened_by = gang
        _report_switch(world, hazard, "reversed", _reporter(world, hazard))


def close_a_switch(world, gang, hazard):
    """It says so in a report of its own, or leaves that to its release."""
    if world.chance(0.5) or gang.story:
        _line_normal(world, hazard, gang.holder)
    else:
        world.hazards.remove(hazard)
        gang.handled.append(hazard.switch)
        world.did("switch lined normal", hazard.switch)


def await_lining(world, hazard):
    yield from _lasts(world)
    if hazard in world.hazards:
        _line_normal(world, hazard, _passer_by(world).username)


def inspect_handled_switches(world):
    """At the end of the shift, someone who did not handle it looks at each switch that no train has yet been over."""
    for record in world.listed("hazards/", live="true"):
        if record["kind"] == "switch_handled":
            by = world.pick([each for each in world.people if each != record["reported_by"]])
            _report_switch(world, None, "normal", (by, None), record["switch"])


def leave_equipment(world, leg):
    left = Hazard("equipment left", (f"job {world.serial()}",), world.railway.cells([leg]), leg.subdivision, world.step)
    world.hazards.append(left)
    world.start(_await_clearing(world, left))
    return left


def _free_switches(world, cells):
    by_hand = [name for name in world.railway.switches_in(cells) if world.railway.switch_kinds[name] == "hand"]
    return [name for name in by_hand if not world.reversed_switch(name)]


def _in_district(world):
    return world.railway.cells(leg for route in world.routes for leg in route.legs)


def _reverse(world, name):
    hazard = Hazard("reversed switch", (f"{name} is reversed",), world.railway.switches[name], "Coast", switch=name)
    return _arise(world, hazard)


def _arise(world, hazard):
    world.hazards.append(hazard)
    world.did(f"{hazard.kind} arises", f"{hazard} on {world.railway.describe(hazard.cells)}")
    return hazard


def _lies_unreported(world, hazard):
    while not (hazard.found_by or world.closing or world.chance(0.2)):
        yield
    yield


def _lasts(world):
    for _ in range(world.random.randint(15, 80)):
        if not world.closing:
            yield


def _passer_by(world):
    person = world.call_out()
    world.at_home.append(person)
    return person


def _reporter(world, hazard):
    """The name and the person of whoever reports it now. They know of it, having seen it."""
    finder = hazard.found_by if hazard.found_by in world.occupants else None
    person = finder.person if finder else _passer_by(world)
    hazard.reported = world.step
    world.tell(person, " ".join(hazard.words))
    return finder.holder if finder else person.username, person


def _report_switch(world, hazard, position, reporter, name=None):
    name = name or hazard.switch
    subdivision = world.pick(world.railway.zones[name]).subdivision
    body = {"subdivision": subdivision, "switch": name, "position": position, "reported_by": reporter[0]}
    world.send(f"report of a switch {position}", "switch-reports/", body, world.dispatcher(subdivision), FACT)


def _line_normal(world, hazard, by):
    world.hazards.remove(hazard)
    _report_switch(world, hazard, "normal", (by, None))


def _reversed_switch(world):
    under_someone = union(each.stands for each in world.occupants)
    if name := world.pick(_free_switches(world, _in_district(world) & ~under_someone)):
        hazard = _reverse(world, name)
        yield from _lies_unreported(world, hazard)
        _report_switch(world, hazard, "reversed", _reporter(world, hazard))
        yield from await_lining(world, hazard)


def _damaged_switch(world):
    name = world.pick(world.railway.switches_in(_in_district(world)))
    words = (f"{name} is damaged",)
    if all(each.words != words for each in world.hazards):
        hazard = _arise(world, Hazard("damaged switch", words, world.railway.switches[name], "Coast"))
        yield from _lies_unreported(world, hazard)
        _report_switch(world, hazard, "damaged", _reporter(world, hazard), name)
        yield from _await_clearing(world, hazard)


def _await_clearing(world, hazard):
    yield from _lasts(world)
    world.hazards.remove(hazard)
    found = [each for each in world.listed("hazards/", live="true") if says(each["text"], hazard.words)]
    if not found:
        world.halt(STUCK, f"{hazard.kind} is off the record", f"{hazard} was reported, and is not on record.")
    body, desk = {"reported_by": _passer_by(world).username}, world.dispatcher(found[0]["subdivision"])
    world.send(f"end of {hazard.kind}", f"hazards/{found[0]['id']}/clear/", body, desk, WAY_ON)


def _stretch(world, most):
    """Often in or beside a switch."""
    route = world.pick(world.work_routes)
    first = world.random.randrange(route.length - 10)
    if route.turns and world.chance(0.4):
        first = world.pick(list(route.turns)) + world.random.randint(-4, 4)
    return route.between(first, first + world.random.randint(1, most))[0]


def _every_track(world, leg):
    """That takes in track which is not yet on record."""
    tracks = [each for each in world.railway.tracks.values() if each.subdivision == leg.subdivision]
    return world.railway.cells(filter(None, (each.within(leg.low, leg.high) for each in tracks)))


def _marked(world, kind, cells, subdivision, **more):
    return _arise(world, Hazard(kind, (f"job {world.serial()}",), cells, subdivision, **more))


def _equipment(world):
    leg, kind = _stretch(world, 20), world.pick(["equipment_left", "derail_set"])
    hazard = _marked(world, kind.replace("_", " "), world.railway.cells([leg]), leg.subdivision)
    yield from _lies_unreported(world, hazard)
    body = {"kind": kind, "description": hazard.words[0], "reported_by": _reporter(world, hazard)[0]}
    desk = world.dispatcher(leg.subdivision)
    world.send(f"report of {hazard.kind}", "hazards/", body | on_track(world.railway, leg), desk, FACT)
    yield from _await_clearing(world, hazard)


def _defect(world):
    leg = _stretch(world, 30)
    hazard = _marked(world, "defect", world.railway.cells([leg]), leg.subdivision)
    if world.railway.switches_in(hazard.cells):
        hazard.story = "reported on one leg of a switch"
    yield from _reported_as_a_defect(world, hazard, on_track(world.railway, leg))


def _defect_in_a_switch(world):
    name = world.pick(world.railway.switches_in(_in_district(world)))
    zones = world.railway.zones[name]
    at = "a junction switch" if len({zone.subdivision for zone in zones}) > 1 else "a switch"
    hazard = _marked(world, f"stop order at {at}", world.railway.switches[name], world.pick(zones).subdivision)
    yield from _reported_as_a_defect(world, hazard, {"subdivision": hazard.subdivision, "from": name, "mph": 0})


def _reported_as_a_defect(world, hazard, where):
    yield from _lies_unreported(world, hazard)
    body = {"description": hazard.words[0], "mph": world.pick([0, 10])} | where
    record = world.send("report of a defect", "defects/", body, _reporter(world, hazard)[1].username, FACT)
    yield from _await_voiding(world, hazard, record["bulletin"])


def _slow_order(world):
    """On every track between two mileposts."""
    leg = _stretch(world, 200)
    hazard = _marked(world, "slow order", _every_track(world, leg), leg.subdivision)
    yield from _lies_unreported(world, hazard)
    line, hazard.reported = ends(world.railway, leg) | {"mph": 10, "text": hazard.words[0]}, world.step
    body = {"form": "A", "subdivision": line.pop("subdivision"), "lines": [line]}
    record = world.send("slow order", "bulletins/", body, world.dispatcher(leg.subdivision), FACT)
    yield from _await_voiding(world, hazard, record["id"])


def _await_voiding(world, hazard, bulletin):
    yield from _lasts(world)
    world.hazards.remove(hazard)
    world.send("void", f"bulletins/{bulletin}/lines/1/void/", {}, world.dispatcher(hazard.subdivision), WAY_ON)


def _crossing(world):
    number, name, position = world.district.crossing
    if any(each.words == (name,) for each in world.hazards):
        return
    cells = world.railway.cells([Leg("Coast", "Main", position - 1, position + 1)])
    hazard = _arise(world, Hazard("crossing failure", (name,), cells, "Coast"))
    yield from _lies_unreported(world, hazard)
    body, hazard.reported = {"crossing": number, "kind": "activation_failure", "reporter": "public"}, world.step
    path = f"malfunctions/{world.send('report of a crossing', 'malfunctions/', body, world.dispatcher(), FACT)['id']}"
    yield from _lasts(world)
    world.hazards.remove(hazard)
    if world.server.offers("malfunctions/{id}/withdraw/") and world.chance(0.3):
        world.send("withdrawal", f"{path}/withdraw/", {"reason": "The wrong crossing"}, world.dispatcher(), WAY_ON)
    else:
        body = {"repaired_by": "cal", "action": "New relay", "tested": True}
        world.send("repair", f"{path}/repair/", body, world.dispatcher(), WAY_ON)


def _emergency(world):
    leg, kind = _stretch(world, 1), world.pick(EMERGENCIES)
    if switch_at(world.railway, leg, leg.low - 1) != switch_at(world.railway, leg, leg.high):
        return  # On the very edge of a switch, nobody could say whether it is in it.
    hazard = _marked(world, "emergency", _every_track(world, leg), leg.subdivision, blocks=True)
    yield from _lies_unreported(world, hazard)
    holder, person = _reporter(world, hazard)
    body = {"kind": kind, "subdivision": leg.subdivision, "reported_by": holder, "description": hazard.words[0]}
    body["location"] = world.railway.milepost(leg.subdivision, leg.low)
    user = person.username if holder == person.username and person.has_phone else world.dispatcher(leg.subdivision)
    world.send("emergency call", "emergencies/", body, user, FACT)
    yield from _await_clearing(world, hazard)
