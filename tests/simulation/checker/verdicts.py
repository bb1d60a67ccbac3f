"""Whether a request must be granted, must be refused, or could fairly go either way."""

from dataclasses import dataclass

from . import exceptions
from .invariants import FREED, LAP, WRONGLY_GRANTED
from .ledger import AUTHORITIES, BEFORE_OK, is_train
from .track import union


@dataclass(frozen=True)
class Verdict:
    lawful: bool | None
    why: str = ""
    invariant: str = WRONGLY_GRANTED


LAWFUL, DOUBTFUL = Verdict(True), Verdict(None)


def unlawful(why, invariant=WRONGLY_GRANTED):
    return Verdict(False, why, invariant)


def lawful_if(plain):
    return LAWFUL if plain else DOUBTFUL


def worst(*verdicts):
    return min(verdicts, key=lambda verdict: (False, None, True).index(verdict.lawful))


def of_laps(ledger, new):
    plain = True
    for old, by_rule in exceptions.excuses(ledger, new).items():
        if bare := exceptions.unexcused(new, old, by_rule):
            return unlawful(f"It laps {old} on {ledger.railway.describe(bare)}.", LAP)
        by_one_rule = list(by_rule.values()) == [new.cells & old.cells]
        # 10.3.2 lets a worker follow only a train that has no track and time.
        follows_track_and_time = "track_and_time" in (old.kind, new.kind) and not by_rule.keys() & {"joint", "relief"}
        plain &= by_one_rule and old.state == "in_effect" and not old.may_leave_reversed and not new.may_leave_reversed
        plain &= old.kind == "ctc_listing" or not follows_track_and_time
        plain &= not old.under  # A train may be refused more authority over a worker who is coordinating with it.
    return lawful_if(plain)


def of_authority(ledger, new, body):
    railway = ledger.railway
    rails = union(map(railway.rails, new.legs))
    twc, ctc = rails & railway.twc, rails & railway.ctc
    if ctc if new.kind == "track_warrant" else twc and new.kind == "track_and_time":
        return unlawful("It is on the wrong method.")
    if new.kind != "track_warrant" and any(leg.proceeds for leg in new.legs):
        return unlawful("Only a track warrant has a proceed.")
    if ctc and not body.get("blocks_applied"):
        return unlawful("Blocks are not applied.")
    if "after_arrival" in body and not (ledger.after_arrival and new.waits_for):
        return unlawful("After arrival is off, or the train is not stopped.", LAP)
    if (new.waits_for or (new.behind and is_train(new.holder))) and not any(leg.proceeds for leg in new.legs):
        return unlawful("A train waits for another, or follows it, only on a proceed.", LAP)
    if new.kind == "foul_time" and (new.joint or new.behind):
        return unlawful("Foul time is never joint or behind.", LAP)
    verdicts = [of_laps(ledger, new), lawful_if(rails == twc | ctc), _of_restrictions(ledger, new, body)]
    led_by = {old.holder for old, by_rule in exceptions.excuses(ledger, new).items() if by_rule.keys() - {"joint"}}
    verdicts.append(lawful_if({*new.behind, new.waits_for} - {""} <= led_by))
    for train in new.behind:
        ahead = [old for old in ledger.lapping(new.cells, new.holder) if old.holder == train]
        ways = {leg.sign for old in ahead for leg in old.legs}
        verdicts.append(lawful_if(len(ways) == 1))
    if new.waits_for or (new.behind and is_train(new.holder)):
        verdicts.append(lawful_if(_is_a_simple_pair(ledger, new)))
    if new.replaces:
        verdicts.append(_of_replacement(ledger, new))
    return worst(*verdicts)


def _is_a_simple_pair(ledger, new):
    """Two trains with one stretch each and nobody else to wait for."""
    theirs = [grant for grant in ledger.grants.values() if grant.holder in (*new.behind, new.waits_for)]
    if len(theirs) != 1 or len(new.legs) != 1 or len(theirs[0].legs) != 1 or theirs[0].behind or theirs[0].waits_for:
        return False
    if any(new.holder in (*grant.behind, grant.waits_for) for grant in ledger.grants.values()):
        return False
    mine, other = new.legs[0], theirs[0].legs[0]
    if new.waits_for:
        at = ledger.railway.places(mine.subdivision, mine.track, new.waits_at)
        return mine.sign != other.sign and other.low <= mine.first <= other.high and mine.first in at
    return mine.first * mine.sign <= other.first * mine.sign and not new.cells & ~ledger.railway.radio_blocking


def _of_restrictions(ledger, new, body):
    plain = True
    for line in ledger.restricting(new.cells, "B", "out_of_service"):
        if line.form == "B":
            barred = line.confirmed and new.kind == "foul_time" and line.foreman != new.holder
        else:
            barred = line.foreman not in (new.holder, body.get("out_of_service_permission"))
        if barred and line.cells & new.cells:
            return unlawful(f"{line.form} `{line.mark}` of {line.foreman} is there.")
        plain &= not barred
    return lawful_if(plain)


def _of_replacement(ledger, new):
    old = new.replaces
    if ledger.sharers(old) and new.joint:
        return unlawful("A shared authority cannot become joint.")
    if any(permit.cells & ~new.cells for permit in ledger.dependants(old)):
        return unlawful("A worker is coordinating on that track.", FREED)
    rails = union(map(ledger.railway.rails, new.legs))
    if any(each.sharers and not each.cells & rails for each in ledger.superseded(old)):
        return unlawful("It leaves a sharer with none of their track.", FREED)
    return lawful_if(is_unencumbered(ledger, old))


def is_unencumbered(ledger, grant):
    """In effect, with no replacement being read, no coordination, and no open switch that it may have to answer for."""
    switches = [each for each in ledger.restrictions.values() if each.form == "switch"]
    opened = [each for each in switches if each.reporter == grant.holder or each.cells & grant.cells]
    return grant.state == "in_effect" and not (ledger.replacements(grant) or ledger.dependants(grant) or opened)


def of_giving_up(ledger, grant, kept, body):
    """The statements that go with a release, or with a replacement that keeps only these cells."""
    if grant.state in BEFORE_OK:
        return DOUBTFUL
    if any(permit.cells & ~kept for permit in ledger.dependants(grant)):
        return unlawful("A worker is coordinating on that track.", FREED)
    if grant.cells & ~kept:
        if "switches" not in body:
            return unlawful("It does not state the switches handled.", FREED)
        if ledger.sharers(grant) and (not kept or body.get("shared") != "briefed"):
            return unlawful("Another group is still inside.", FREED)
    left = [each["name"] for each in body.get("switches", ()) if each["position"] == "reversed"]
    if not kept and set(left) - set(grant.may_leave_reversed):
        return unlawful("A switch is not normal.")
    unstated = set(ledger.switches_owed(grant)) - {each["name"] for each in body.get("switches", ())}
    if unstated and not kept:
        return unlawful("It does not give the position of a switch that it had to use.", FREED)
    # Where it keeps some track, or has more under another authority, it depends on how far the holder has got.
    others = [each for each in ledger.authorities() if each.holder == grant.holder and each is not grant]
    nearby = ledger.railway.touched(grant.legs)
    if unstated or (
        is_train(grant.holder)
        and any(ledger.railway.switches_in(nearby & ledger.railway.touched(each.legs)) for each in others)
    ):
        return DOUBTFUL
    shared_track = ledger.lapping(grant.cells, grant.holder)
    return lawful_if(is_unencumbered(ledger, grant) and "switches" in body and not (left and (kept or shared_track)))


def of_line(ledger, line):
    if not line.foreman:
        return LAWFUL
    rivals = [each for each in ledger.restricting(line.reach, "B", "out_of_service") if each.foreman != line.foreman]
    for rival in rivals:
        apart = line.hours and rival.hours and (line.hours[1] <= rival.hours[0] or rival.hours[1] <= line.hours[0])
        if rival.cells & line.cells and not apart:
            return unlawful(f"{rival.form} `{rival.mark}` of {rival.foreman} is there.")
    if line.form == "B":
        return lawful_if(not rivals)
    if any(grant.kind in AUTHORITIES for grant in ledger.lapping(line.cells, line.foreman)):
        return unlawful("Someone else holds that track.")
    return lawful_if(not rivals and not ledger.lapping(line.reach, line.foreman))


def of_comparison(ledger, line):
    waiting = {notice["holder"] for notice in ledger.notices.values() if notice["about"] == line.mark}
    for grant in ledger.lapping(line.cells, line.foreman):
        if grant.kind == "foul_time" or (grant.holder in waiting and line.mark not in grant.carried):
            return unlawful(f"{grant} is foul time, or has not acknowledged it.")
    rivals = [each for each in ledger.restricting(line.reach, "B") if each.confirmed and each.foreman != line.foreman]
    if any(rival.cells & line.cells for rival in rivals):
        return unlawful("Another's Form B is in effect there.")
    near = ledger.lapping(line.reach, line.foreman)
    return lawful_if(not (waiting or rivals) and all(g.state == "in_effect" and g.kind != "foul_time" for g in near))
