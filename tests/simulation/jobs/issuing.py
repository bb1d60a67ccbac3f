"""Asking for track: alone, under each exception, and in place of an authority already held."""

import json
import re
from dataclasses import replace

from tests.simulation.checker import exceptions, verdicts
from tests.simulation.checker.invariants import FREED
from tests.simulation.checker.ledger import AUTHORITIES, Grant, is_train
from tests.simulation.checker.stored import MARK
from tests.simulation.checker.track import Leg
from tests.simulation.jobs import giving_up, places
from tests.simulation.jobs.reading import read_out, read_to_the_ok
from tests.simulation.steps import Call


def fresh(day):
    holder = day.idle(day.trains + day.railway.workers)
    body = places.request(day, holder, places.limits(day, day.chance(0.8 if is_train(holder) else 0.2)))
    grant = day.ledger.read(body)
    by_hand = [name for name in day.railway.switches_in(grant.cells) if day.railway.switch_kinds[name] == "hand"]
    if by_hand and body["kind"] == "track_warrant" and day.chance(0.2):
        body["may_leave_reversed"] = [day.random.choice(by_hand)]
    if (closed := day.ledger.restricting(grant.cells, "out_of_service")) and day.chance(0.7):
        body["out_of_service_permission"] = closed[0].foreman
    yield from _issue(day, body["kind"].replace("_", " "), body)


def joint(day):
    """Each holder already there gets a replacement first. A hurried dispatcher skips one, or names too little."""
    if not (there := day.pick(day.ledger.authorities("in_effect"))):
        return
    holder = day.idle(day.trains + day.railway.workers, but=there.holder)
    leg = places.around(day, day.random.choice(there.legs), proceeds=day.chance(0.3))
    lapped = [old for old in day.ledger.lapping(day.railway.cells([leg]), holder) if old.kind in AUTHORITIES]
    for old in lapped[:3]:
        if day.ledger.is_live(old) and not day.chance(0.1):
            body = _same_again(day, old)
            body["joint_with"] += _naming(day, holder, old.legs)
            yield from _issue(day, "replacement", body, patient=True, read=not day.chance(0.1))
    named = [each for name in dict.fromkeys(old.holder for old in lapped) for each in _naming(day, name, [leg])]
    yield from _issue(day, "joint", places.request(day, holder, _over(day, leg), joint_with=named))


def behind(day):
    if leader := _a_train(day):
        leg = places.around(day, leader.legs[0], proceeds=day.chance(0.3))
        body = places.request(day, day.idle(day.railway.workers), _over(day, leg), behind=[leader.holder])
        yield from _issue(day, "behind", body)
        yield from _carry_on(day, leader)


def radio_blocking(day):
    if leader := _a_train(day):
        ahead, leg = leader.legs[0], places.around(day, leader.legs[0], proceeds=True)
        if day.chance(0.9):
            whole = day.railway.tracks[ahead.subdivision, ahead.track]
            rear = min(whole.high, max(whole.low, ahead.first - ahead.sign * 200))
            leg = replace(ahead, first=rear, last=leg.last if leg.last != rear else ahead.last, proceeds=True)
        body = places.request(day, day.idle(day.trains, but=leader.holder), _over(day, leg), behind=[leader.holder])
        yield from _issue(day, "radio blocking", body)
        yield from _carry_on(day, leader)


def after_arrival(day):
    if opposing := _a_train(day):
        theirs = opposing.legs[0]
        waiting = {"train": opposing.holder, "stopped": not day.chance(0.1)}
        where = _over(day, replace(theirs, first=theirs.last, last=theirs.first, proceeds=True))
        waiting["at"] = where["limits"][0]["from"]
        body = places.request(day, day.idle(day.trains, but=opposing.holder), where, after_arrival=waiting)
        yield from _issue(day, "after arrival", body)
        yield from _carry_on(day, opposing)


def meet(day):
    """One train runs to a siding. The other waits there for it, and may be given track that it will stand on."""
    station = day.random.choice(["Ash", "Beech"])
    siding = day.railway.tracks["Coast", f"{station} Siding"]
    sign, arriving = day.random.choice([1, -1]), day.idle(day.trains)
    approach = Leg("Coast", "Main", siding.low - sign * day.random.choice([200, 500]), siding.low, proceeds=True)
    there = places.limit(day, approach) | {"to": station}
    meeting = {"limits": [there], "at_last_point": day.random.choice(["hold_main", "clear_main"])}
    yield from _issue(day, "track warrant", places.request(day, arriving, meeting), patient=True)
    start = day.random.choice([station, station, f"NSS {station}", f"SSS {station}"])
    back = {"limits": [there | {"from": start, "to": there["from"]}]}
    waiting = {"train": arriving, "at": station, "stopped": True}
    body = places.request(day, day.idle(day.trains, but=arriving), back, after_arrival=waiting)
    yield from _issue(day, "after arrival", body)


def lost_acknowledgement(day):
    """The radio fades after a replacement's OK. The holder acts on it, and later releases it or has it replaced."""
    held = day.ledger.authorities("in_effect")
    if not (old := day.pick([each for each in held if each.sharers] or held)):
        return
    yield from _issue(day, "replacement", _same_again(day, old), read=False)
    if new := day.pick(day.ledger.replacements(old)):
        yield from read_to_the_ok(day, new)
        if new.state == "ok_given":
            yield from giving_up.release_of(day, new) if day.chance(0.5) else replacement(day, new)


def replacement(day, old=None):
    """More time, more track, less track, or the other way."""
    if not (old := old or day.pick(day.ledger.authorities("in_effect", "ok_given"))):
        return
    body, leg = _same_again(day, old), old.legs[0]
    whole = day.railway.tracks[leg.subdivision, leg.track]
    moved = min(whole.high, max(whole.low, leg.last + day.random.choice([-300, -100, 100, 500]) * leg.sign))
    earlier = min(whole.high, max(whole.low, leg.first - 200 * leg.sign))
    other_ends = [{"last": moved}] * 4 + [{"first": earlier}, {"first": leg.last, "last": leg.first}]
    changed = replace(leg, **day.random.choice(other_ends))
    if day.chance(0.8) and changed.first != changed.last:
        body |= _over(day, changed) | {"location": places.ends(day, changed)["from"]}
        body["joint_with"] = [each for name in old.joint for each in _naming(day, name, [changed])]
        body |= {"blocks_applied": True} if day.railway.cells([changed]) & day.railway.ctc else {}
    if day.chance(0.1):
        del body[day.random.choice(["location", "switches", "joint_with", "behind"])]
    yield from _issue(day, "replacement", body)


def relief(day):
    if not (old := day.pick([each for each in day.ledger.authorities("in_effect") if not is_train(each.holder)])):
        return
    incoming = day.idle(day.railway.workers, but=old.holder)
    for partner in day.ledger.lapping(old.cells, incoming):
        if day.ledger.is_live(partner) and old.holder in partner.joint and day.chance(0.8):
            body = _same_again(day, partner)
            body["joint_with"] += _naming(day, incoming, partner.legs)
            yield from _issue(day, "replacement", body, patient=True)
    if not day.ledger.is_live(old):
        return
    joint = {name: cells & old.cells for name, cells in old.joint.items() if name != incoming}
    new = Grant(old.kind, incoming, old.legs, old.cells, joint, old.behind, replaces=old)
    new.may_leave_reversed = old.may_leave_reversed
    body = {"employee": incoming} | ({"until": day.later(hours=2).isoformat()} if old.until else {})
    new.until = old.until and day.later(hours=2)
    hindered = old.joint or old.behind or old.sharers or day.ledger.restricting(old.cells, "B", "out_of_service")
    plain = verdicts.is_unencumbered(day.ledger, old) and not hindered and not old.may_leave_reversed
    verdict = verdicts.worst(verdicts.of_laps(day.ledger, new), verdicts.lawful_if(plain))
    yield _call(day, "relief", f"authorities/{old.id}/relief/", body, new, verdict)
    yield from read_out(day, new)


def _a_train(day):
    moving = [each for each in day.ledger.grants.values() if is_train(each.holder) and each.state == "in_effect"]
    return day.pick([each for each in moving if each.legs[0].proceeds or day.chance(0.1)])


def _carry_on(day, leader):
    """What a train does next is what tests the one that is following it."""
    if day.ledger.is_live(leader) and leader.kind in AUTHORITIES and day.chance(0.4):
        yield from giving_up.roll_up(day, leader)
    if day.ledger.is_live(leader) and leader.kind in AUTHORITIES and day.chance(0.6):
        yield from replacement(day, leader)


def _over(day, leg):
    return {"limits": [places.limit(day, leg)]}


def _naming(day, holder, legs):
    legs = [places.part(day, legs[0])] if day.chance(0.1) else legs
    return [places.ends(day, leg) | {"holder": holder} for leg in legs]


def _same_again(day, old):
    body = {
        "kind": old.kind,
        "holder": old.holder,
        "limits": [places.limit(day, leg) for leg in old.legs],
        "voids": old.id,
        "location": places.ends(day, old.legs[0])["from"],
        "joint_with": [each for name in old.joint for each in _naming(day, name, old.legs)],
        "behind": [name for name in old.behind if name in {g.holder for g in day.ledger.lapping(old.cells, "")}],
        "blocks_applied": bool(old.cells & day.railway.ctc),
    }
    body |= {"until": day.later(hours=2).isoformat()} if old.until else {}
    return body | giving_up.statements(day, old, "briefed")


def _issue(day, name, body, *, patient=False, read=True):
    new = day.ledger.read(body)
    verdict = verdicts.of_authority(day.ledger, new, body)
    if old := new.replaces:
        verdict = verdicts.worst(verdict, verdicts.of_giving_up(day.ledger, old, new.cells, body))
        if "location" not in body and old.cells & ~new.cells:
            verdict = verdicts.unlawful("It drops track without the holder's location.", FREED)
    yield _call(day, name, "authorities/", body, new, verdict)
    if read:
        yield from read_out(day, new, patient=patient)


def _call(day, name, path, body, new, verdict):
    def granted(answer):
        new.carried = set(re.findall(MARK, json.dumps([answer["lines"], answer["bulletin_lines"]])))
        warnings = [line["text"] for line in answer["lines"] if line["key"].startswith("switch_reversed")]
        new.carried |= {switch for switch in day.railway.switches if any(switch in text for text in warnings)}
        day.grant(new, answer, exceptions.excuses(day.ledger, new))

    return Call(name, path, body, verdict, "authority.issued", granted)
