"""Train coordination: a worker has working limits just ahead of a train, which stands until they are given back."""

from tests.simulation.checker.ledger import Grant
from tests.simulation.ground.cast import sharers
from tests.simulation.ground.failures import WAY_ON
from tests.simulation.ground.routes import on_track


def coordinate(trip):
    world, train, route = trip.world, trip.train, trip.route
    ahead = route.between(trip.head, trip.head + 30)
    cells, near = world.railway.cells(ahead), world.railway.touched(ahead)
    barred = any(each.may_bar & near for each in world.hazards) or world.ledger.restricting(near, "out_of_service")
    others = world.ledger.lapping(near, train.holder) or train.grant.joint
    if trip.head + 30 > trip.stop or world.railway.switches_in(near) or barred or others:
        return
    worker, subdivision, train.busy = world.enter("permit holder"), ahead[0].subdivision, True
    body = {"train": train.holder, "employee": worker.holder, "train_at": route.milepost(trip.head)}
    body |= {"stopped_in_view": True, "within_one_block": True} | on_track(world.railway, ahead[0])
    if record := world.send("train coordination", "permits/coordination/", body, world.dispatcher(subdivision)):
        permit = Grant("coordination", worker.holder, ahead, cells, under=train.grant, state="in_effect")
        world.ledger.add(permit, record, {})
        world.tell(worker.person, record["text"])
        world.put(worker, grant=permit, limits=ahead)
        for _ in range(world.random.randint(2, 8)):
            yield
            sharers.work_along(world, worker)
        world.move(worker, [], limits=[])
        body = {"by": worker.holder}
        world.send("end of coordination", f"permits/{permit.id}/end/", body, world.dispatcher(subdivision), WAY_ON)
        world.ledger.end(permit)
    world.leave(worker)
    train.busy = False
