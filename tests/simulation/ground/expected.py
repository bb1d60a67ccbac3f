"""The answer that a request for track must get, from the dispatcher's sheet and from where people truly are."""

from tests.simulation.checker import exceptions
from tests.simulation.checker.ledger import AUTHORITIES
from tests.simulation.checker.track import union
from tests.simulation.checker.verdicts import LAWFUL, Verdict, unlawful, worst
from tests.simulation.ground.failures import WAY_ON
from tests.simulation.ground.people import says


def either(why):
    return Verdict(None, why)


def of_authority(world, occupant, new):
    return worst(LAWFUL, *_laps(world, new), *_restrictions(world, occupant, new), *_strands(world, occupant, new))


def _laps(world, new):
    for old, by_rule in exceptions.excuses(world.ledger, new).items():
        if old.kind == "ctc_listing":
            continue
        if bare := exceptions.unexcused(new, old, by_rule):
            if new.replaces and not bare & ~new.replaces.cells and (_began_on_paper(new) or _began_on_paper(old)):
                yield either("it keeps a lap that was made on paper")
            else:
                yield unlawful(f"It laps {old} on {world.railway.describe(bare)}.")
        elif old.state != "in_effect" or world.ledger.replacements(old):
            yield either("the other holder is still copying")
        elif new.cells & old.cells not in by_rule.values():
            yield either("no one exception covers the whole overlap")
        elif new.replaces and new.replaces.on_paper == "alone":
            yield either("its followers were behind an authority that paper voided")


def _began_on_paper(grant):
    """A lap outlasts the replacement or relief of either side."""
    return bool(grant) and bool(grant.on_paper or _began_on_paper(grant.replaces))


def _restrictions(world, occupant, new):
    for line in world.ledger.restrictions.values():
        if line.cells & new.cells and (line.form == "out_of_service" or (line.confirmed and new.kind == "foul_time")):
            yield unlawful(f"{line.form} `{line.mark}` of {line.foreman} is there.")
    for hazard in world.hazards:
        if hazard.reported is not None and hazard.opened_by is not occupant:
            if hazard.bars & new.cells and not (new.replaces and hazard.bars & new.replaces.cells):
                yield unlawful(f"{hazard} is there.")
            elif hazard.may_bar & new.cells:
                yield either(f"it is near an {hazard.kind}")


def _strands(world, occupant, new):
    if new.replaces and occupant.stands & ~world.railway.with_both_legs(new.cells):
        yield unlawful(f"It leaves {occupant} outside.")
    rails = union(map(world.railway.rails, new.legs))
    if new.replaces and world.sharers(occupant) and not rails & new.replaces.cells:
        yield unlawful("It leaves its sharers none of their track.")


def of_ok(world, grant):
    """Until the OK it can be cancelled, and must be if paper or an overrun has taken its new track since its issue."""
    gained = grant.cells & ~(grant.replaces.cells if grant.replaces else 0)
    taken = near = 0
    for (later, earlier), by_rule in world.ledger.excuses.items():
        if earlier is grant:
            taken |= exceptions.unexcused(later, grant, by_rule)
    for hazard in world.hazards:
        if hazard.bars and hazard.reported >= grant.step and hazard.opened_by.holder != grant.holder:
            taken, near = taken | hazard.bars, near | hazard.may_bar
    if taken & gained:
        return unlawful("Its track has been taken since it was issued.")
    if (world.railway.with_both_legs(taken) | near) & gained:
        return either("it is near track that has been taken since it was issued")
    return WAY_ON


def of_line(world, line):
    rivals = [each for each in world.ledger.restrictions.values() if each.reach & line.reach]
    holders = world.ledger.lapping(line.reach, line.foreman) if line.form == "out_of_service" else []
    if any(each.cells & line.cells for each in rivals):
        return unlawful("Another foreman has that track.")
    if any(each.kind in AUTHORITIES and each.cells & line.cells for each in holders):
        return unlawful("Someone holds that track.")
    return either("it only touches another's limits, or a listed train's route") if rivals or holders else LAWFUL


def of_comparison(world, line):
    near = world.ledger.lapping(line.reach, line.foreman)
    waiting = [notice["holder"] for notice in world.open_notices() if says(notice["text"], (line.mark,))]
    for grant in near:
        holder = world.holding(grant)
        untold = holder and grant.holder in waiting and not holder.person.knows((line.mark,), 0)
        if grant.cells & line.cells and (grant.kind == "foul_time" or (untold and grant is holder.grant)):
            return unlawful(f"{grant} is foul time, or has not acknowledged it.")
    if set(waiting) - {line.foreman} or any(each.state != "in_effect" or each.kind == "foul_time" for each in near):
        return either("someone near is still copying")
    return LAWFUL


def of_closing(world, line):
    """A closure that was issued ahead takes effect only with the track clear."""
    near = world.ledger.lapping(line.reach, line.foreman)
    if any(each.kind in AUTHORITIES and each.cells & line.cells for each in near):
        return unlawful("Someone holds that track.")
    return either("it only touches another's limits, or a listed train's route") if near else LAWFUL


def of_relief(world, occupant, new):
    """The same authority under another name. Whatever it was behind may have moved on since."""
    others = [each for each in world.ledger.lapping(new.cells, occupant.holder) if each.kind != "ctc_listing"]
    still_ahead = {each.holder for each in world.ledger.lapping(new.cells, occupant.holder)}
    if set(new.behind) - still_ahead:
        return either("the train that it was behind has gone")
    plain = all(each.holder in new.behind and each.state == "in_effect" and not each.on_paper for each in others)
    if not plain or (others and (occupant.train or new.replaces.on_paper)):
        return either("others overlap it")
    return either("something bars that track") if any(_restrictions(world, occupant, new)) else LAWFUL
