"""Uses of track that are not authorities."""

from dataclasses import replace

from tests.simulation.checker import exceptions, verdicts
from tests.simulation.checker.invariants import FREED
from tests.simulation.checker.ledger import AUTHORITIES, Grant, is_train
from tests.simulation.checker.verdicts import lawful_if, unlawful, worst
from tests.simulation.jobs import places
from tests.simulation.steps import Call


def coordination(day):
    if not (train := day.pick([each for each in day.ledger.authorities("in_effect") if is_train(each.holder)])):
        return
    theirs = train.legs[0]
    leg = places.part(day, theirs)
    new = _permit(day, "coordination", day.idle(day.railway.workers), leg, under=train)
    head = (leg.low, leg.high)[:: theirs.sign][0]
    body = {"train": train.holder, "employee": new.holder, "train_at": day.railway.milepost(leg.subdivision, head)}
    body |= {"stopped_in_view": True, "within_one_block": True} | places.on_track(day, leg)
    alone = day.ledger.lapping(train.cells, "") == [train] and not (train.joint or train.behind or train.waits_for)
    plain = alone and verdicts.is_unencumbered(day.ledger, train) and not day.railway.switches_in(new.cells)
    verdict = unlawful("The train's authority is joint.") if any(c & new.cells for c in train.joint.values()) else None
    yield _call(day, "train coordination", "coordination", body, new, verdict or lawful_if(plain))


def ctc_listing(day):
    leg = places.part(day, replace(day.railway.tracks["Coast", "Main"], first=7000), proceeds=True)
    new = _permit(day, "ctc_listing", day.idle(day.trains), leg)
    body = {"train": new.holder, "limits": [places.on_track(day, leg)]}
    listed = any(grant.kind == new.kind and grant.holder == new.holder for grant in day.ledger.grants.values())
    yield _call(day, "CTC listing", "ctc-listing", body, new, lawful_if(not listed))


def blocking(day):
    leg = places.part(day, replace(day.railway.tracks["Coast", "Main"], first=7000))
    kind = day.random.choice(["blue_signal", "outfit_cars"])
    leg = day.railway.tracks["Coast", "Fjord Siding"] if day.chance(0.5) else leg
    new = _permit(day, kind, day.idle(day.railway.workers), leg)
    body = {"kind": kind, "employee": new.holder, "blocks_applied": True} | places.on_track(day, leg)
    yield _call(day, "switch blocking", "blocking", body, new, lawful_if(leg.track == "Fjord Siding"))


def end_permit(day):
    if not (permit := day.pick([each for each in day.ledger.grants.values() if each.kind not in AUTHORITIES])):
        return
    name, by, verdict = "end of a permit", permit.holder, verdicts.LAWFUL
    if day.chance(0.15):
        name, verdict = "end of another's permit", unlawful("It is not the holder's word.", FREED)
        by = day.idle(day.railway.workers, but=permit.holder)
    yield Call(name, f"permits/{permit.id}/end/", {"by": by}, verdict, "ended", lambda answer: day.ledger.end(permit))


def _permit(day, kind, holder, leg, under=None):
    return Grant(kind, holder, [leg], day.railway.cells([leg]), under=under, state="in_effect")


def _call(day, name, path, body, new, verdict):
    def granted(answer):
        if new.kind != "ctc_listing":  # Its holder works under another's protection, and is told only what is new.
            new.carried = set(day.ledger.restrictions)
        day.grant(new, answer, exceptions.excuses(day.ledger, new))

    unhindered = lawful_if(not day.ledger.restricting(new.cells, "B", "out_of_service"))
    verdict = worst(verdict, unhindered, verdicts.of_laps(day.ledger, new))
    return Call(name, f"permits/{path}/", body, verdict, "granted", granted)
