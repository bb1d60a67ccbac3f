"""A train in TWC. It runs to the end of each warrant, and ties up when its route ends or it is kept waiting."""

from dataclasses import replace

from tests.simulation.ground.cast import crews, forms, hazards, overruns, permits, radio
from tests.simulation.ground.failures import FACT
from tests.simulation.ground.routes import ends
from tests.simulation.ground.world import OFFLINE

PATIENCE = 10  # How many times it asks for more track before it ties up.


class Trip:
    """A train on its route. `head` and `stop` are places on it."""

    def __init__(self, world, role):
        self.world, self.route = world, world.pick(world.routes)
        self.length = world.random.randrange(20, 80, 10)
        self.start = world.pick(self.route.marks[:45])
        self.head = self.stop = min(mark for mark in self.route.marks if mark >= self.start + self.length)
        self.train = crews.make_up(world, role)

    @property
    def rear(self):
        """The last point that the whole train is past."""
        return self.route.mark_behind(self.head - self.length)

    def advance(self, kept_out=0):
        """Come onto the track, or run a little way toward the stop, short of these cells and of known dangers."""
        world, train, route = self.world, self.train, self.route
        far = self.head + world.random.randrange(10, 45) if train.body else self.head
        head = min([self.stop, *(mark for mark in route.marks if mark >= far)])
        through = world.railway.cells(route.between(self.head if train.body else self.rear, head))
        if through & kept_out or hazards.in_the_way(world, train, through):
            return
        for name in world.railway.switches_in(through):
            thrown = name in route.turns.values() or world.sometimes("setting out cars", 0.5)
            if thrown and world.railway.switch_kinds[name] in ("hand", "spring") and name not in train.handled:
                train.handled.append(name)
        self.head = head
        ahead = world.railway.cells(route.between(head - self.length, route.length))
        world.move(train, route.between(head - self.length, head), through, ahead=ahead)

    def report_station_time(self):
        world, leg = self.world, self.train.body[-1]
        ways = ("north", "south") if leg.subdivision == "Coast" else ("east", "west")
        body = {"subdivision": leg.subdivision, "train": self.train.train, "kind": "passed"}
        body |= {"place": self.route.milepost(self.head), "direction": ways[leg.sign < 0]}
        world.send("station time", "train-sheet/station-times/", body, world.dispatcher(leg.subdivision), FACT)


def train(world):
    trip = Trip(world, "train")
    train, patience = trip.train, PATIENCE
    while True:
        yield OFFLINE
        arrived = trip.head == trip.stop and (train.body or not train.grant)
        done = world.closing or not patience or trip.stop == trip.route.marks[-1]
        if arrived and done:
            break
        if train.grant and radio.owes_a_joint(world, train) and world.chance(0.7):
            if not (yield from _ask(trip, trip.stop)):
                train.partners.clear()
        elif arrived or (not done and trip.stop - trip.head < 150 and _may_ask_early(trip)):
            if world.chance(0.5):
                patience = PATIENCE if (yield from _ask_for_more(trip)) else patience - 1
        elif train.body and not world.down and world.chance(0.12):
            yield from _call_the_desk(trip)
        elif not world.down and (astray := _way_astray(trip)):
            yield from overruns.overrun(world, train, *astray)
        else:
            trip.advance(kept_out=_leaders(world, train))
    if train.grant:
        world.move(train, [])
        yield OFFLINE
        radio.release(world, train)
    yield
    crews.tie_up(world, train)


def _may_ask_early(trip):
    return trip.train.body and trip.stop not in trip.route.stops() and trip.world.chance(0.3)


def _leaders(world, train):
    """Under radio blocking it keeps off all that the leader has yet to pass."""
    cells = 0
    for other in world.occupants:
        if other.holder in train.grant.behind:
            cells |= other.may_go
    return cells


def _ask_for_more(trip):
    world, route = trip.world, trip.route
    far = trip.stop + world.random.choice([100, 200, 400, 700, 1000, 1400])
    meets = [place for place, (_, how) in route.stops().items() if how == "clear_main" or world.chance(0.5)]
    stop = min([route.mark_behind(far), *(place for place in meets if trip.stop < place <= far + 150)])
    stop = next((place for place in meets if trip.stop < place and abs(place - stop) <= 150), stop)
    if not world.down and world.sometimes("joint", 0.2):
        yield from radio.agree_to_be_joint(world, trip.train, route.between(trip.rear, stop))
    return (yield from _ask(trip, stop))


def _ask(trip, stop):
    world, train, route = trip.world, trip.train, trip.route
    body = {"kind": "track_warrant", "holder": train.holder, "limits": route.limits(trip.rear, stop, "proceed")}
    station, how = route.stops().get(stop, ("", ""))
    if station and trip.rear < stop - 100:
        body["limits"] = body["limits"][: -1 if how == "clear_main" else None]
        body["limits"][-1]["to"], body["at_last_point"] = station, how
    legs = world.ledger.read(body).legs
    body |= radio.joint_terms(world, train, legs) | _radio_blocking(world, train, legs)
    if train.grant:
        body |= forms.voiding(world, train)
    if granted := (yield from radio.obtain(world, train, body)):
        trip.stop = stop
    return granted


def _radio_blocking(world, train, legs):
    """It follows a train that is ahead of it on the same unsignaled main, and going at least as far."""
    mine = legs[0]
    if len(legs) > 1 or world.railway.cells(legs) & ~world.railway.radio_blocking or not world.habit("following"):
        return {}
    for other in world.occupants:
        if other.role == "train" and other is not train and other.body and len(other.limits) == 1 and not other.busy:
            theirs, sign = other.limits[0], mine.sign
            ahead = (other.body[0].first - (train.body[-1].last if train.body else mine.first + 80 * sign)) * sign > 0
            lapped = theirs.track == mine.track == "Main" and theirs.within(mine.low, mine.high)
            if lapped and theirs.sign == sign and ahead and (theirs.last - mine.last) * sign >= 0:
                return {"behind": [other.holder]}
    return {}


def _call_the_desk(trip):
    world, train = trip.world, trip.train
    if world.sometimes("crew change", 0.15):
        crews.change(world, train)
    elif world.sometimes("engine change", 0.05):
        yield from crews.change_engine(world, train)
    elif world.sometimes("coordination", 0.08):
        yield from permits.coordinate(trip)
    elif world.chance(0.3):
        trip.report_station_time()
    elif world.habit("rolling up"):
        _roll_up(trip)


def _roll_up(trip):
    world, train = trip.world, trip.train
    (first, *rest), (leg, rear) = train.grant.legs, trip.route.at(trip.rear)
    said = train.grant.record["limits"][0]
    part = {"subdivision": first.subdivision, "track": first.track, "from": said["from"]}
    if not world.railway.cells([first]) & (train.may_go | train.stands) and rest:
        radio.release_part(world, train, part | {"to": ends(world.railway, first)["to"]}, rest)
    elif (leg.subdivision, leg.track) == (first.subdivision, first.track) and first.low < rear < first.high:
        radio.release_part(
            world, train, part | {"to": trip.route.milepost(trip.rear)}, [replace(first, first=rear), *rest]
        )


def _junction_ahead(trip):
    """The place at which it is about to leave the Coast line for a branch, if it is."""
    route = trip.route
    near = [place for place in route.turns if trip.head < place < min(trip.stop, trip.head + 80)]
    return next((place for place in near if route.at(place)[0].subdivision != "Coast"), None)


def _way_astray(trip):
    """An honest mistake: it misses its siding or junction and runs down the main, or slides past its last point."""
    world, route = trip.world, trip.route
    if not trip.train.body:
        return None
    (here, position), (there, end) = route.at(trip.head), route.at(trip.stop)
    if route.stops().get(trip.stop, ("", ""))[1] == "clear_main" and here.track == "Main":
        if trip.stop - trip.head <= 170 and world.sometimes("missing a siding", 0.2):
            clearance = end - 85 * here.sign
            return "missed its siding", replace(here, first=clearance, last=end - world.pick([10, 30, 60]) * here.sign)
    elif (turn := _junction_ahead(trip)) and world.sometimes("missing a junction", 0.1):
        _, points = route.at(turn - 1)
        return "missed its junction", replace(here, first=points + 6, last=points + world.pick([21, 41]))
    elif (
        trip.stop - trip.head <= 170
        and trip.stop not in route.stops()
        and trip.stop + 40 < route.length
        and world.sometimes("overrun", 0.012)
    ):
        beyond = route.between(trip.stop, trip.stop + world.pick([15, 35]))
        if len(beyond) == 1 and there == here and position != end:
            return "ran past its limits", beyond[0]
    return None
