"""Who is on a train. A new conductor has the written authority, and nothing that the last one was told."""

from tests.simulation.checker.verdicts import unlawful
from tests.simulation.ground.cast import desks, forms, radio
from tests.simulation.ground.failures import FACT, WAY_ON


def make_up(world, role):
    train = world.enter(role, train=f"SIM {world.serial()}")
    world.send("new train", "trains/", {"name": train.train, "conductor": train.person.username}, world.dispatcher())
    if world.habit("train sheet"):
        _go_on_duty(world, train)
    return train


def tie_up(world, train):
    _go_off_duty(world, train.person)
    world.leave(train)


def change(world, train):
    """The desk records it as a relief, or only as times on the train sheet."""
    old, on_the_sheet = train.person, train.person.duty and world.chance(0.6)
    train.person, train.story = world.call_out(), "new crew"
    world.tell(train.person, *train.written)
    _go_off_duty(world, old)
    if on_the_sheet:
        _go_on_duty(world, train)
    else:
        numbers = [] if train.role == "listed train" else [train.grant.record["number"]]
        body = {"train": train.train, "conductor": train.person.username, "numbers": numbers}
        world.send("crew relief", "crew-reliefs/", body, forms.desk_for(world, train.grant), WAY_ON)
    world.start(_at_home(world, old, train, train.grant))


def _at_home(world, person, train, had):
    """Whatever the phone still shows, its owner takes for their own, and tidies up."""
    for _ in range(world.random.randrange(30)):
        yield
        if train not in world.occupants or world.closing:
            break
        if world.chance(0.3) and train.holder in desks.read_phone(world, person):
            train.story = "its notices went to a conductor who is off duty"
        elif train.grant is had and train.role == "train" and world.sometimes("release from home", 0.05):
            body = forms.identified(world, train) | {"number": had.record["number"], "limits": forms.as_heard(had)}
            verdict = unlawful("That conductor is off duty.")
            if radio.act(world, had, "release", body, person.username, verdict, "release by a conductor off duty"):
                train.story = "released by a conductor who is off duty"
                world.ledger.end(had)
            break
    world.at_home.append(person)


def change_engine(world, train):
    if not (world.server.offers("authorities/{id}/relief/", "train") and radio.has_no_partners(world, train)):
        return
    name, since = f"SIM {world.serial()}", world.step
    world.send("new train", "trains/", {"name": name}, world.dispatcher())
    train.busy = True
    if new := radio.relieve(world, train, name, {"train": name}):
        yield
        radio.act(world, new, "hand-over")
        yield from radio.read_out(world, new, train.person)
        radio.acknowledge(world, new)
        train.train, train.since, train.story = name, since, "new engine number"
        forms.copy(world, train, new, forms.written_on(new.record), new.record)
    train.busy = False


def _go_on_duty(world, train):
    subdivision = train.grant.legs[0].subdivision if train.grant else "Coast"
    body = {"subdivision": subdivision, "train": train.train, "employee": train.person.username}
    body |= {"position": "conductor", "limit_at": world.later(hours=12)}
    tour = world.send("going on duty", "train-sheet/duties/", body, world.dispatcher(subdivision), FACT)
    train.person.duty = tour["id"], subdivision


def _go_off_duty(world, person):
    if person.duty:
        (tour, subdivision), person.duty = person.duty, None
        world.send("going off duty", f"train-sheet/duties/{tour}/off/", {}, world.dispatcher(subdivision), FACT)
