"""The cells on which a rule lets a new grant lap one that is already there."""

from .ledger import is_train
from .track import union


def excuses(ledger, new):
    """For each grant that `new` laps, the lapped cells that each rule allows."""
    found = {}
    for old in ledger.lapping(new.cells, new.holder):
        lap = new.cells & old.cells
        found[old] = {rule: cells & lap for rule, cells in _allowed(ledger, new, old) if cells & lap}
    return found


def unexcused(new, old, by_rule):
    # A listed train holds no track. The dispatcher's word on blocks keeps it apart from the others.
    return 0 if "ctc_listing" in (new.kind, old.kind) else new.cells & old.cells & ~union(by_rule.values())


def _allowed(ledger, new, old):
    railway = ledger.railway
    if new.replaces is old:
        yield "relief", old.cells
    if new.under and new.under.holder == old.holder:
        yield "coordination", new.under.cells
    if old.under and old.under.holder == new.holder:
        yield "coordination", old.under.cells
    if "foul_time" in (new.kind, old.kind):
        return
    working = _moving(railway, new, 0) | _moving(railway, old, 0)
    yield "joint", new.joint.get(old.holder, 0) & old.joint.get(new.holder, 0) & working
    yield from _following(ledger, new, old)
    # A leader's replacement keeps its followers, but only on track that it still holds, in the same direction.
    if ledger.is_live(before := new.replaces):
        kept = _same_way(railway, new, before)
        earlier = ledger.excuses.get((old, before), {}), ledger.excuses.get((before, old), {})
        for rule, cells in _following(ledger, old, new, renewed=True):
            yield f"{rule}_kept", cells & kept & (earlier[0].get(rule, 0) | earlier[1].get(f"{rule}_kept", 0))


def _following(ledger, follower, leader, renewed=False):
    if not is_train(leader.holder):
        return
    railway = ledger.railway
    one_way = (_moving(railway, leader, 1) | _moving(railway, leader, -1)) & ~_moving(railway, leader, 0)
    if leader.holder in follower.behind and not is_train(follower.holder):
        yield "behind", one_way
    if leader.holder in follower.behind and is_train(follower.holder) and not _outruns(follower, leader):
        yield "radio_blocking", _same_way(railway, follower, leader) & railway.radio_blocking
    waits = follower.waits_for == leader.holder and ledger.after_arrival
    if waits and (renewed or not _waits_for(ledger, leader.holder, follower.holder)):
        yield "after_arrival", one_way & _left_behind(railway, follower)


def _left_behind(railway, waiting):
    """What the awaited train has passed once it is at the meeting point: the track before it."""
    start = waiting.legs[0]
    near = railway.places(start.subdivision, start.track, waiting.waits_at)[:: start.sign][-1]
    before = start.within(near, start.high) if start.sign > 0 else start.within(start.low, near)
    return railway.cells(filter(None, [before, *waiting.legs[1:]]))


def _moving(railway, grant, sign):
    """The cells on which it proceeds up (1) or down (-1) the mileposts, or works between (0)."""
    return railway.cells(leg for leg in grant.legs if leg.sign * leg.proceeds == sign)


def _same_way(railway, one, other):
    return union(_moving(railway, one, sign) & _moving(railway, other, sign) for sign in (1, -1))


def _outruns(follower, leader):
    """Whether the follower's last point is beyond the leader's (14.4.1)."""
    last = follower.legs[-1]
    ends = [leg.last * last.sign for leg in leader.legs if leg.subdivision == last.subdivision]
    return not ends or last.last * last.sign > max(ends)


def _waits_for(ledger, holder, other, seen=()):
    awaited = {grant.waits_for for grant in ledger.grants.values() if grant.holder == holder} - {"", *seen}
    return other in awaited or any(_waits_for(ledger, each, other, (*seen, holder)) for each in awaited)
