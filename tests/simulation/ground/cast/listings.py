"""A train in CTC. It holds no track, and the signals keep it out of what the desk has given to others."""

from tests.simulation.checker.ledger import Grant
from tests.simulation.checker.track import union
from tests.simulation.ground import checks
from tests.simulation.ground.cast import crews
from tests.simulation.ground.cast.trains import Trip
from tests.simulation.ground.failures import WAY_ON
from tests.simulation.ground.routes import same_track
from tests.simulation.ground.world import OFFLINE


def listed_train(world):
    trip = Trip(world, "listed train")
    train, route = trip.train, trip.route
    trip.stop = world.pick(route.marks[-60:])
    yield
    limits = route.limits(trip.rear, trip.stop, "proceed")
    legs = [leg for limit in limits for leg in world.railway.legs(limit)]
    listing = Grant("ctc_listing", train.holder, legs, world.railway.cells(legs), state="in_effect")
    body = {"train": train.holder, "limits": [{k: v for k, v in each.items() if k != "movement"} for each in limits]}
    world.ledger.add(listing, world.send("listing", "permits/ctc-listing/", body, world.dispatcher(), WAY_ON), {})
    world.put(train, grant=listing, limits=legs)
    if world.habit("reading the queue"):
        checks.check_held_short(world, train)
    held = 0
    while (trip.head < trip.stop or not train.body) and held < 25 and not world.closing:
        yield OFFLINE
        before = world.step
        if train.body and not world.down and world.chance(0.08):
            _call_the_desk(trip)
        else:
            others = [each for each in world.occupants if each.train and each is not train]
            trip.advance(kept_out=checks.blocked_for(world, train) | union(each.stands for each in others))
        held = held + 1 if world.step == before else 0
    world.move(train, [], limits=[])
    yield
    world.send("end of a listing", f"permits/{listing.id}/end/", {"by": train.holder}, world.dispatcher(), WAY_ON)
    world.ledger.end(listing)
    crews.tie_up(world, train)


def _call_the_desk(trip):
    world, train = trip.world, trip.train
    (first, *rest), (leg, rear) = train.grant.legs, trip.route.at(trip.rear)
    if world.sometimes("crew change", 0.15):
        crews.change(world, train)
    elif same_track(leg, first) and first.low < rear < first.high and world.chance(0.7):
        body = {"past": trip.route.milepost(trip.rear)}
        world.send("listing advanced", f"permits/{train.grant.id}/advance/", body, world.dispatcher(), WAY_ON)
        kept = first.within(*sorted((rear, first.last)))
        world.ledger.shrink(train.grant, [kept, *rest])
        world.put(train, limits=train.grant.legs)
    else:
        trip.report_station_time()
