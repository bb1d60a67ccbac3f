"""What must be true of the ground after every turn, and at the end of the shift."""

from itertools import permutations

from tests.simulation.checker.track import union
from tests.simulation.ground.failures import MEETING, STUCK, UNWARNED
from tests.simulation.ground.people import is_an_ending, says, warning_in


def check(world):
    arrivals, world.arrivals = world.arrivals, []
    if world.down:
        return  # Clearpoint answers for what was done on paper once that has been entered.
    _nobody_meets_unawares(world)
    _everyone_is_warned(world)
    for occupant, hazard in arrivals:
        if hazard in world.hazards and hazard.cells & occupant.may_go:
            _the_desk_is_ringing(world, occupant, hazard)


def blocked_for(world, train):
    """The cells that the signals keep a train in CTC out of: those that the desk has given to others."""
    given = [grant for grant in world.ledger.grants.values() if grant.kind != "ctc_listing"]
    closed = [line for line in world.ledger.restrictions.values() if line.form == "out_of_service"]
    return union(each.cells for each in [*(grant for grant in given if train.holder not in grant.behind), *closed])


def _nobody_meets_unawares(world):
    reach = {
        each: each.may_go & ~blocked_for(world, each) if each.role == "listed train" else each.may_go
        for each in world.occupants
    }
    for one, other in permutations(world.occupants, 2):
        there = reach[one] & (reach[other] | other.stands)
        if not there or one.chief is other.chief or one.role == other.role == "listed train":
            continue
        if one.chief.line and not other.chief.line:
            continue  # Whoever has the bulletin stops at its limits and calls the foreman.
        # A sharer goes by the name of the employee in charge, for as long as that one's limits cover it.
        known_as = other if there & ~(other.chief.may_go | other.chief.stands) else other.chief
        since = max(known_as.since, one.person.last_heard_clear(known_as.title))
        if not _told_or_chased(world, one, (known_as.title,), since):
            kind = _sorted_by(f"{one.role} knows nothing of {other.role}", other.story or one.story)
            detail = f"{one} may move on {world.railway.describe(there)}, and has not been told of {other}."
            world.fail(MEETING, kind, detail)
            one.person.heard.append((max(since, world.step), known_as.title))  # Once is enough.


def _everyone_is_warned(world):
    for hazard in world.hazards:
        for occupant in world.occupants if hazard.reported is not None else ():
            if hazard.cells & occupant.may_go and not _told_or_chased(world, occupant, hazard.words, hazard.reported):
                _unwarned(world, occupant, hazard, "no notice of it is open")


def _the_desk_is_ringing(world, occupant, hazard):
    """It has come right up to the hazard. If it still does not know, that must be in front of its dispatcher."""
    if occupant.person.knows(hazard.words, hazard.reported):
        return
    if not _chased(world.open_notices(), occupant, hazard.words):
        _unwarned(world, occupant, hazard, "its notice has been closed")
        return
    held = occupant.chief.grant.record["limits"] if occupant.chief.grant else ()
    subdivisions = dict.fromkeys([*(leg.subdivision for leg in occupant.limits), *(e["subdivision"] for e in held)])
    if not any(says(item, (occupant.title, *hazard.words)) for each in subdivisions for item in world.queue(each)):
        _unwarned(world, occupant, hazard, "its notice is not in the queue of its desk")


def _told_or_chased(world, occupant, words, since):
    return (
        occupant.person.knows(words, since)
        or _chased(world.open_notices(fresh=False), occupant, words)
        or _chased(world.open_notices(), occupant, words)
    )


def _chased(notices, occupant, words):
    warnings = [notice for notice in notices if notice["holder"] == occupant.holder and not is_an_ending(notice)]
    return any(says(warning_in(notice["text"]), words) for notice in warnings)


def _unwarned(world, occupant, hazard, why):
    where = world.railway.describe(hazard.cells & occupant.may_go)
    detail = f"{occupant} may move on {where}. {occupant.person.name} was never given {hazard}, and {why}."
    world.fail(UNWARNED, _sorted_by(f"{occupant.role} and {hazard.kind}", hazard.story, occupant.story), detail)
    world.tell(occupant.person, " ".join(hazard.words))  # Once is enough.


def _sorted_by(*parts):
    return "; ".join(filter(None, parts))


def check_held_short(world, train):
    """Only the dispatcher keeps a listed train out of someone's limits, so the desk must say whom it runs toward."""
    toward = [
        each
        for each in world.occupants
        if each.role == "gang" and each.may_go & train.may_go and train.holder not in each.grant.behind
    ]
    queue = world.queue("Coast") if toward else []
    for each in toward:
        if not any(says(item, (train.title, each.title)) for item in queue):
            detail = f"{train} is routed toward {each}, and the desk's queue does not say so."
            world.fail(MEETING, "listed train is routed toward a gang", detail)


def check_nothing_is_held(world):
    left = {path: world.listed(path, live="true") for path in ("authorities/", "permits/", "hazards/", "bulletins/")}
    if world.server.offers("occupants/"):
        left["occupants/"] = world.server.get("occupants/", world.dispatcher())["results"]
    for path, records in left.items():
        if records:
            world.fail(STUCK, f"{path} is not empty", f"Everyone has gone home, and {path} still has {records}.")
