"""Getting authority from the desk and giving it back, as trains and gangs both do."""

from tests.simulation.checker import exceptions
from tests.simulation.checker.ledger import Grant
from tests.simulation.ground import expected
from tests.simulation.ground.cast import paper
from tests.simulation.ground.cast.forms import as_heard, copy, desk_for, identified, written_on
from tests.simulation.ground.failures import WAY_ON
from tests.simulation.ground.routes import ends, same_track


def obtain(world, occupant, body):
    """Ask for an authority, or for a replacement if the body voids one. Answers whether it is now in effect."""
    new = world.ledger.read(body)
    verdict = expected.of_authority(world, occupant, new)
    if world.down:
        return paper.issue(world, occupant, body, new, verdict)
    if verdict.why.startswith("It laps") and world.chance(0.6):
        return False  # The dispatcher sees it on the diagram.
    excuses = exceptions.excuses(world.ledger, new)
    name = f"request for {'a replacement' if new.replaces else 'authority'}"
    if not (record := world.send(name, "authorities/", body, world.dispatcher(new.legs[0].subdivision), verdict)):
        return False
    world.ledger.add(new, record, excuses)
    new.step = world.step
    world.counts.update(f"overlap: {rule}" for by_rule in excuses.values() for rule in by_rule)
    yield
    if world.sometimes("cancellation", 0.02) or not (yield from read_out(world, new, occupant.person)):
        act(world, new, "cancel")
        world.ledger.end(new)
        return False
    copy(world, occupant, new, written_on(record), record)
    yield
    acknowledge(world, new)
    return True


def act(world, grant, action, body=None, user=None, verdict=WAY_ON, name=None):
    path = f"authorities/{grant.id}/{action}/"
    return world.send(name or action, path, body or {}, user or desk_for(world, grant), verdict)


def read_out(world, grant, person):
    """Answers whether the OK was given."""
    world.tell(person, *written_on(grant.record))
    act(world, grant, "repeat", {"lines": [line["key"] for line in grant.record["lines"]], "limits": as_heard(grant)})
    grant.state = "repeated"
    yield
    if given := act(world, grant, "ok", verdict=expected.of_ok(world, grant)):
        grant.state = "ok_given"
    return bool(given)


def acknowledge(world, grant):
    act(world, grant, "acknowledge")
    world.ledger.put_in_effect(grant)


def release(world, occupant, verdict=WAY_ON, **more):
    """It is off the track. Answers whether the desk took the release."""
    grant, body = occupant.grant, identified(world, occupant) | more
    if world.down:
        paper.release(world, grant, body)
    else:
        body |= {"number": grant.record["number"], "limits": as_heard(grant)}
        own_phone = not occupant.train and occupant.person.has_phone
        if not act(world, grant, "release", body, occupant.holder if own_phone else None, verdict):
            return False
    if world.ledger.is_live(grant):
        world.ledger.end(grant)
    world.put(occupant, grant=None, limits=[])
    return True


def release_part(world, occupant, part, kept):
    grant = occupant.grant
    body = identified(world, occupant) | {"number": grant.record["number"]} | part
    grant.record = act(world, grant, "release-part", body)
    world.ledger.shrink(grant, kept)
    for each in (occupant, *world.sharers(occupant)):
        world.put(each, limits=kept)


def joint_terms(world, occupant, legs):
    """It names each partner who is still about, over as much of what they agreed as these legs cover."""
    named = []
    for partner, agreed in occupant.partners.items():
        parts = [leg.within(agreed.low, agreed.high) for leg in legs if same_track(leg, agreed)]
        if partner in world.occupants and any(parts):
            named.append({"holder": partner.holder} | ends(world.railway, next(filter(None, parts))))
    return {"joint_with": named} if named and not world.sharers(occupant) else {}


def owes_a_joint(world, occupant):
    """Whether it has agreed to be joint with someone whom its authority does not yet name."""
    named = joint_terms(world, occupant, occupant.limits).get("joint_with", ())
    return any(each["holder"] not in occupant.grant.joint for each in named)


def agree_to_be_joint(world, occupant, legs):
    """Those who are there first must each copy a replacement, so this waits a while for them."""
    for grant in world.ledger.lapping(world.railway.cells(legs), occupant.holder):
        other = world.holding(grant)
        if other and other.role in ("train", "gang") and grant.kind != "foul_time" and not other.busy:
            shared = [a.within(b.low, b.high) for a in legs for b in grant.legs if same_track(a, b)]
            if any(shared) and not (occupant.train and other.train):
                occupant.partners[other] = other.partners[occupant] = next(filter(None, shared))
    for _ in range(12):
        waiting = [each for each in occupant.partners if each in world.occupants and each.grant]
        if all(occupant.holder in each.grant.joint and each.grant.state == "in_effect" for each in waiting):
            return
        yield


def has_no_partners(world, occupant):
    return not occupant.grant.joint and not any(each in world.occupants for each in occupant.partners)


def relieve(world, occupant, holder, body):
    """Ask that its authority pass to another employee in charge, or to a new engine number."""
    old = occupant.grant
    new = Grant(old.kind, holder, old.legs, old.cells, behind=old.behind, replaces=old)
    verdict = expected.of_relief(world, occupant, new)
    excuses = exceptions.excuses(world.ledger, new)
    name = "new engine number" if occupant.train else "relief"
    if not (record := act(world, old, "relief", body, verdict=verdict, name=name)):
        return None
    world.ledger.add(new, record, excuses)
    new.behind = tuple(record["behind"])
    return new
