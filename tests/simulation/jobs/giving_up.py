"""Releases, roll-ups, and the sharers who stand in their way."""

from dataclasses import replace

from tests.simulation.checker import verdicts
from tests.simulation.checker.invariants import FREED
from tests.simulation.checker.ledger import is_train
from tests.simulation.checker.verdicts import LAWFUL, lawful_if, unlawful
from tests.simulation.jobs import places
from tests.simulation.jobs.reading import heard, misheard
from tests.simulation.steps import Call


def statements(day, grant, if_sharers_inside):
    if is_train(grant.holder):
        return {"switches": [], "train_complete": "telemetry"}
    shared = if_sharers_inside if day.ledger.sharers(grant) else "clear" if grant.was_shared else "not_shared"
    return {"switches": [], "shared": shared}


def release(day):
    live = day.ledger.authorities("in_effect", "ok_given")
    if day.chance(len(live) / 9):
        yield from release_of(day, day.random.choice(live[: len(live) // 2 + 1]))


def release_of(day, grant):
    body = _identified(day, grant, day.random.choice(["clear", "not_shared"])) | {"limits": heard(grant)}
    if grant.may_leave_reversed and day.chance(0.8):
        body["switches"] = [{"name": grant.may_leave_reversed[0], "position": "reversed"}]
    elif (switches := day.railway.switches_in(grant.cells)) and day.chance(0.1):
        body["switches"] = [{"name": name, "position": "reversed"} for name in switches[:1] if name != "Interurban"]
    if "switches" in body and day.chance(0.85):
        named = [each["name"] for each in body["switches"]]
        body["switches"] += [
            {"name": name, "position": "normal"} for name in day.ledger.switches_owed(grant) if name not in named
        ]
    name, verdict, user = "release", verdicts.of_giving_up(day.ledger, grant, 0, body), "dora"
    if day.chance(0.15):
        name, verdict = "misheard release", unlawful("It is not the holder's word for this authority.", FREED)
        stranger = day.idle(day.railway.workers, but=grant.holder)
        wrong = [{"number": body["number"] + 1}, {"holder": stranger}, {"limits": misheard(day, grant)}, {}]
        body |= (mistake := day.random.choice(wrong)) | {"switches": []}
        user = "dora" if mistake else stranger
    elif not is_train(grant.holder) and day.chance(0.2):
        user = grant.holder

    def granted(answer):
        day.ledger.release(grant)
        _line_normal(day, grant, body)

    left = [(each["name"], grant.holder) for each in body.get("switches", ()) if each["position"] == "reversed"]
    name = "release leaving a switch reversed" if left else name
    yield Call(name, f"authorities/{grant.id}/release/", body, verdict, "released", granted, left, user)


def roll_up(day, grant=None):
    grant = grant or day.pick(day.ledger.authorities("in_effect"))
    if not grant or len(grant.legs) > 1 or (leg := grant.legs[0]).high - leg.low < 100:
        return
    cut = places.position(day, leg.within(leg.low + 10, leg.high - 10))
    rear, front = replace(leg, last=cut), replace(leg, first=cut)
    given, kept = (front, rear) if day.chance(0.1 if leg.proceeds else 0.5) else (rear, front)
    body = _identified(day, grant, "briefed" if day.chance(0.8) else "clear")
    name, verdict = "roll-up", verdicts.of_giving_up(day.ledger, grant, day.railway.cells([kept]), body)
    if day.chance(0.1):
        name, verdict = "roll-up of the middle", unlawful("It is not an outer end.", FREED)
        given = leg.within(leg.low + 10, leg.high - 10)
    elif leg.proceeds and given is front:
        name, verdict = "roll-up from the front", unlawful("A proceed is released from the rear.", FREED)

    def granted(answer):
        grant.record = answer
        day.ledger.shrink(grant, [kept])

    yield Call(name, f"authorities/{grant.id}/release-part/", body | places.on_track(day, given), verdict, "", granted)


def share(day):
    grant = day.pick([each for each in day.ledger.authorities() if not is_train(each.holder)])
    for _ in range(day.random.choice([1, 1, 2, 5])):
        if not day.ledger.is_live(grant):
            return
        sharer = day.pick([each for each in day.railway.workers if each not in (grant.holder, *grant.sharers.values())])
        verdict = lawful_if(not day.ledger.replacements(grant))
        if grant.state != "in_effect" or len(day.ledger.groups(grant.holder) | {sharer}) > 4:
            verdict = unlawful("It is not in effect, or already protects four groups.")
        elif any(cells & grant.cells for cells in grant.joint.values()):
            verdict = unlawful("It is joint.")
        elif grant.joint:
            verdict = verdicts.DOUBTFUL

        def granted(answer, sharer=sharer):
            grant.sharers[answer["id"]] = sharer

        yield Call("share", f"authorities/{grant.id}/shares/", {"employee": sharer}, verdict, "shared", granted)


def clear_share(day):
    grant = day.pick([each for each in day.ledger.authorities() if each.sharers])
    while day.ledger.is_live(grant) and grant.sharers:
        share_id = next(iter(grant.sharers))
        path = f"authorities/{grant.id}/shares/{share_id}/clear/"

        def granted(answer, share_id=share_id):
            del grant.sharers[share_id]
            grant.was_shared = True

        yield Call("sharer clear", path, {}, LAWFUL, "share_cleared", granted)


def _identified(day, grant, if_sharers_inside):
    body = {"holder": grant.holder, "number": grant.record["number"]} | statements(day, grant, if_sharers_inside)
    if day.chance(0.03):
        del body["switches"]
    return body


def _line_normal(day, grant, body):
    for each in body.get("switches", ()):
        if each["position"] == "normal":
            day.ledger.leave_normal(each["name"], grant)
