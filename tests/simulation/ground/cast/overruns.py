"""Someone is where they have no right to be, says so at once, and later gets back."""

from dataclasses import replace

from tests.simulation.ground.cast import forms
from tests.simulation.ground.failures import FACT, WAY_ON
from tests.simulation.ground.people import Hazard


def overrun(world, occupant, story, outside, grant=None):
    """`outside` runs from the end of its limits to where it stopped. `grant` is given if that has ended."""
    railway, was, grant = world.railway, occupant.body, grant or occupant.grant
    cells = railway.cells([outside]) & ~railway.cells(occupant.limits)
    if any(each.stands & cells for each in world.occupants):
        return
    world.put(occupant, body=[*was, outside], busy=True)
    world.did(f"{occupant.role} {story}", f"{occupant.title} is on {railway.describe(cells)}")
    # Clearpoint may take more than was run over, since a report can be wrong about the track.
    around = replace(outside, first=outside.low - 110, last=outside.high + 110)
    beside = [
        leg.within(around.low, around.high) for leg in railway.tracks.values() if leg.subdivision == around.subdivision
    ]
    hazard = Hazard("overrun", (occupant.title, "overr"), cells, outside.subdivision, world.step, opened_by=occupant)
    hazard.blocks, hazard.bars, hazard.may_bar = True, cells, railway.cells(filter(None, beside))
    body = {"location": railway.milepost(outside.subdivision, outside.last)}
    if world.server.offers("authorities/{id}/overrun/", "track") and world.chance(0.5):
        body |= {"track": outside.track, "subdivision": outside.subdivision}
    name = f"report of a {occupant.role} that {story}"
    record = world.send(name, f"authorities/{grant.id}/overrun/", body, forms.desk_for(world, grant), FACT)
    world.hazards.append(hazard)
    world.tell(occupant.person, " ".join(hazard.words))
    for _ in range(world.random.randint(2, 8)):
        yield
    world.move(occupant, was, busy=False)
    world.hazards.remove(hazard)
    body, desk = {"reported_by": occupant.holder}, world.dispatcher(record["subdivision"])
    world.send("end of an overrun", f"hazards/{record['id']}/clear/", body, desk, WAY_ON)
