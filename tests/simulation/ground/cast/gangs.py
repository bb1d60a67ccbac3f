"""An employee in charge, with a warrant, track and time or foul time."""

from dataclasses import replace

from tests.simulation.checker.verdicts import unlawful
from tests.simulation.ground.cast import forms, hazards, overruns, radio, sharers
from tests.simulation.ground.failures import FACT
from tests.simulation.ground.routes import on_track, same_track
from tests.simulation.ground.world import OFFLINE, SUPERVISOR


def gang(world):
    gang = world.enter("gang")
    kind = "track_and_time" if world.district.ctc else "track_warrant"
    kind = "foul_time" if world.sometimes("foul time", 0.1) else kind
    for _ in range(3):
        yield OFFLINE
        limits = _somewhere(world)
        if kind != "foul_time" and not world.down and world.sometimes("joint", 0.25):
            yield from radio.agree_to_be_joint(world, gang, _legs(world, limits))
        if world.closing or (yield from _ask(world, gang, kind, limits)):
            break
        gang.partners.clear()
    if gang.grant:
        for _ in range(world.random.randint(10, 45)):
            yield OFFLINE
            if not world.closing:
                yield from _work(world, gang)
        yield from _finish(world, gang)
    world.leave(gang)


def _work(world, gang):
    if radio.owes_a_joint(world, gang):
        if not (yield from _replace(world, gang, _as_limits(world, gang.limits))):
            gang.partners.clear()
    elif world.sometimes("replacement", 0.035):
        yield from _replace(world, gang, _next_limits(world, gang))
    elif world.down:
        sharers.work_along(world, gang)
    elif world.sometimes("sharing", 0.05) and radio.has_no_partners(world, gang):
        sharers.take_on(world, gang)
    elif world.sometimes("opening a switch", 0.15):
        hazards.open_a_switch(world, gang)
    elif world.sometimes("rolling up", 0.02):
        _give_up_an_end(world, gang)
    elif world.sometimes("relief", 0.015) and radio.has_no_partners(world, gang):
        yield from _be_relieved(world, gang)
    elif gang.body and len(gang.limits) == 1 and world.sometimes("overrun", 0.004):
        leg = gang.limits[0]
        if leg.last % 10 == 0 and (beyond := _whole(world, leg).within(*sorted((leg.last, leg.last + 15 * leg.sign)))):
            beyond = replace(leg, first=leg.last, last=leg.last + (beyond.high - beyond.low) * leg.sign)
            yield from overruns.overrun(world, gang, "ran past its limits", beyond)
    else:
        was_off = not gang.body
        sharers.work_along(world, gang)
        for train in gang.grant.behind if was_off and gang.body else ():
            body = {"train": train, "engine_number": train.split()[1]}
            radio.act(world, gang.grant, "passage", body, verdict=FACT)


def _whole(world, leg):
    return world.railway.tracks[leg.subdivision, leg.track]


def _legs(world, limits):
    return [leg for limit in limits for leg in world.railway.legs(limit)]


def _as_limits(world, legs):
    return [on_track(world.railway, leg) | {"movement": "work_between"} for leg in legs]


def _somewhere(world):
    """Often at a switch."""
    route = world.pick(world.work_routes)
    first = world.pick(route.marks[:-8])
    switches = [place for place in range(60, route.length - 60, 10) if place not in route.marks]
    if switches and world.chance(0.4):
        first = route.mark_behind(world.pick(switches) - world.random.randrange(10, 60))
    last = route.mark_behind(first + world.random.randrange(70, 350))
    return route.limits(first, last, "work_between")


def _next_limits(world, gang):
    """Further along, or the same mileposts on the next track, or somewhere else altogether."""
    leg = world.pick(gang.limits)
    tracks = [each for route in world.work_routes for each in route.legs if each.subdivision == leg.subdivision]
    if world.chance(0.35):
        beside = [each.within(leg.low, leg.high) for each in tracks if each.track != leg.track]
        if moved := world.pick([each for each in beside if each and each.high - each.low >= 30]):
            return _as_limits(world, [moved])
    if world.chance(0.7):
        low, high = (end // 10 * 10 + world.random.randrange(-60, 70, 10) for end in (leg.low, leg.high))
        track = max((each for each in tracks if same_track(each, leg)), key=lambda each: each.high - each.low)
        if high - low >= 30 and (moved := track.within(low, high)):
            return _as_limits(world, [moved])
    return _somewhere(world)


def _ask(world, gang, kind, limits):
    legs = _legs(world, limits)
    cells = world.railway.cells(legs)
    body = {"kind": kind, "holder": gang.holder, "limits": limits}
    if kind == "foul_time" or world.chance(0.3):
        body["until"] = world.later(minutes=world.pick([20, 120]))
    if kind != "foul_time":
        body |= radio.joint_terms(world, gang, legs)
        joint = [each["holder"] for each in body.get("joint_with", ())]
        trains = [each for each in world.ledger.lapping(cells, gang.holder) if " " in each.holder]
        if trains and (world.habit("following") or (gang.grant and gang.grant.behind)):
            body["behind"] = list(dict.fromkeys(each.holder for each in trains if each.holder not in joint))
    if world.district.ctc:
        # The dispatcher's word is that the limits are clear of every train that is not named.
        inside = [each.holder for each in world.occupants if each.train and each.stands & cells]
        if set(inside) - set(body.get("behind", ())):
            return False
        body["blocks_applied"] = True
    if gang.grant:
        body |= forms.voiding(world, gang)
    return (yield from radio.obtain(world, gang, body))


def _replace(world, gang, limits):
    """Everyone first moves into the track that will be kept. With none kept, they stay where they are, or get off."""
    legs = _legs(world, limits)
    if not forms.can_vouch_for_its_switches(world, gang):
        return False
    given_up = gang.grant.cells & ~world.railway.cells(legs)
    if any(each.opened_by is gang and world.railway.with_both_legs(each.cells) & given_up for each in world.hazards):
        return False
    kept = [part for a in legs for b in gang.limits if same_track(a, b) and (part := a.within(b.low, b.high))]
    if kept and not _gather(world, gang, kept):
        return False
    if not kept and gang.body and world.chance(0.5):
        world.move(gang, [])
    gang.busy = True
    granted = yield from _ask(world, gang, gang.grant.kind, limits)
    gang.busy = False
    return granted


def _gather(world, gang, legs):
    for each in (gang, *world.sharers(gang)):
        if each.stands & ~world.railway.cells(legs):
            if not (place := sharers.spot(world, each, legs)):
                return False
            world.move(each, place)
    return True


def _give_up_an_end(world, gang):
    leg = gang.limits[0]
    if len(gang.limits) > 1 or leg.high - leg.low < 80 or any(each.opened_by is gang for each in world.hazards):
        return
    cut = world.random.randrange(leg.low // 10 + 3, leg.high // 10 - 2) * 10
    given, kept = world.random.sample([replace(leg, last=cut), replace(leg, first=cut)], 2)
    if _gather(world, gang, [kept]):
        radio.release_part(world, gang, on_track(world.railway, given), [kept])


def _be_relieved(world, gang):
    incoming, since, gang.busy = world.call_out(), world.step, True
    body = {"employee": incoming.username, "until": world.later(hours=2)}
    if new := radio.relieve(world, gang, incoming.username, body):
        yield
        if world.server.offers("authorities/{id}/hand-over/", "reason") and world.chance(0.3):
            radio.act(world, new, "hand-over", {"reason": "Taken ill"}, SUPERVISOR, name="hand-over by a supervisor")
        else:
            radio.act(world, new, "hand-over")
        yield from radio.read_out(world, new, incoming)
        radio.acknowledge(world, new)
        gang.person, incoming, gang.since, gang.story = incoming, gang.person, since, "relieved"
        forms.copy(world, gang, new, forms.written_on(new.record), new.record)
    world.at_home.append(incoming)
    gang.busy = False


def _finish(world, gang):
    yield from sharers.recall(world, gang)
    was, grant = gang.body, gang.grant
    world.move(gang, [], busy=True)
    opened = [each for each in world.hazards if each.opened_by is gang]
    yield None if opened else OFFLINE
    opened = [each for each in opened if each in world.hazards]
    forgets = opened and forms.can_vouch_for_its_switches(world, gang) and world.sometimes("forgetting a switch", 0.3)
    if forgets and radio.release(world, gang, unlawful("It has left a switch reversed.")):
        for hazard in opened:
            hazard.opened_by = None
            world.start(hazards.await_lining(world, hazard))
        return
    for hazard in opened:
        hazards.close_a_switch(world, gang, hazard)
    while not forms.can_vouch_for_its_switches(world, gang):
        yield
    if was and not world.down and world.sometimes("leaving equipment", 0.1):
        left = hazards.leave_equipment(world, was[0])
        radio.release(world, gang, equipment_left=[on_track(world.railway, was[0]) | {"description": left.words[0]}])
        return
    radio.release(world, gang)
    if was and not world.down and world.sometimes("overrun", 0.03):
        yield from overruns.overrun(world, gang, "left a machine on track that it had released", was[0], grant)
