"""Another work group, under a gang's authority or a foreman's Form B."""

from dataclasses import replace

from tests.simulation.checker.track import union
from tests.simulation.ground.failures import WAY_ON
from tests.simulation.ground.routes import switch_at
from tests.simulation.ground.world import OFFLINE


def spot(world, occupant, legs):
    """A place to work within these legs, clear of switches and of any train that it must let by, or None."""
    behind = occupant.chief.grant.behind if occupant.chief.grant else ()
    unpassed = union(each.may_go for each in world.occupants if each.holder in behind)
    for leg in world.random.choices(legs, k=4) if legs else ():
        start = world.random.randrange(leg.low // 10, leg.high // 10 + 1) * 10
        place = replace(leg, first=start, last=start + 4)
        inside = leg.low <= start and start + 4 <= leg.high and not switch_at(world.railway, leg, start)
        if inside and not world.railway.rails(place) & unpassed:
            return [place]
    return None


def work_along(world, occupant):
    if place := spot(world, occupant, occupant.limits):
        world.move(occupant, place)


def take_on(world, host):
    if len(world.sharers(host)) == 4:
        return
    sharer = world.enter("sharer", host=host)
    share = world.send("share", f"{_path(host)}/shares/", {"employee": sharer.holder}, _desk(world, host), WAY_ON)
    if host.grant:
        host.grant.sharers[share["id"]] = sharer.holder
    world.tell(sharer.person, *host.written)
    world.put(sharer, limits=host.limits)
    world.start(_sharer(world, sharer, share["id"]))


def _sharer(world, sharer, share):
    host = sharer.host
    while not sharer.recalled and not world.chance(0.03):
        yield OFFLINE
        if not host.busy and world.chance(0.5):
            work_along(world, sharer)
    yield
    while host.busy:
        yield
    world.move(sharer, [], limits=[])
    world.send("sharer clear", f"{_path(host)}/shares/{share}/clear/", {}, _desk(world, host), WAY_ON)
    if host.grant:
        host.grant.sharers.pop(share, None)
        host.grant.was_shared = True
    world.leave(sharer)


def recall(world, host):
    while inside := world.sharers(host):
        for sharer in inside:
            sharer.recalled = True
        yield


def _path(host):
    return host.line.path if host.line else f"authorities/{host.grant.id}"


def _desk(world, host):
    return world.dispatcher(host.limits[0].subdivision)
