"""Bulletins, switches, equipment left, the notices that they raise, and the passing of time."""

from datetime import timedelta

from tests.simulation.checker import verdicts
from tests.simulation.checker.invariants import UNTOLD
from tests.simulation.checker.ledger import Restriction
from tests.simulation.checker.track import union
from tests.simulation.checker.verdicts import LAWFUL, unlawful
from tests.simulation.jobs import places
from tests.simulation.steps import Call, Wait


def switch_report(day):
    reversed_now = [each.mark for each in day.ledger.restrictions.values() if each.form == "switch"]
    position = "normal" if day.chance(len(reversed_now) / 2.5) else "reversed"
    by_hand = [name for name, kind in day.railway.switch_kinds.items() if kind in ("hand", "spring")]
    name, by = day.random.choice(reversed_now if position == "normal" else by_hand), day.pick(day.railway.workers)
    body = {"subdivision": "Coast", "switch": name, "position": position, "reported_by": by}

    def granted(answer):
        day.ledger.line_switch(name, position, by)

    yield Call(f"switch {position}", "switch-reports/", body, LAWFUL, "switch.reported", granted)


def equipment(day):
    leg, by = _somewhere_busy(day), day.pick(day.trains)
    left = _restriction(day, "equipment", [leg], reporter=by)
    body = {"kind": "equipment_left", "description": left.mark, "reported_by": by} | places.on_track(day, leg)

    def granted(answer):
        left.path = f"hazards/{answer['id']}"
        day.ledger.restrict(left)

    yield Call("equipment left", "hazards/", body, LAWFUL, "hazard.reported", granted)


def bulletin(day):
    form, leg = day.random.choice(["A", "A", "B", "B", "B", "C", "F", "out_of_service"]), _somewhere_busy(day)
    line, legs = places.on_track(day, leg), [leg]
    if form in "ACF" and leg.track == "Main" and day.chance(0.3):
        del line["track"]
        tracks = [whole for whole in day.railway.tracks.values() if whole.subdivision == leg.subdivision]
        legs = [each for whole in tracks if (each := whole.within(leg.low, leg.high))]
    new = _restriction(day, form, legs)
    line["text"] = new.mark
    if form == "A":
        line["mph"] = day.random.choice([0, 10, 20])
    if form in ("B", "out_of_service"):
        line["foreman"] = new.foreman = day.pick(day.railway.workers)
    if form == "B":
        starts = day.later(hours=day.random.choice([0, 0, 0, 6]))
        new.hours = starts, starts + timedelta(hours=4)
        line["starts"], line["until"] = (each.isoformat() for each in new.hours)

    def granted(answer):
        new.path = f"bulletins/{answer['id']}/lines/1"
        day.ledger.restrict(new)

    body = {"form": form, "subdivision": line.pop("subdivision"), "lines": [line]}
    name = "out of service" if form == "out_of_service" else f"Form {form}"
    yield Call(name, "bulletins/", body, verdicts.of_line(day.ledger, new), "bulletin.issued", granted)
    if form == "B":
        yield from comparison(day)


def comparison(day):
    if line := day.pick([each for each in day.ledger.restrictions.values() if each.form == "B" and not each.confirmed]):
        body = {"by": line.foreman, "blocks_applied": True, "crossovers_secured": True}
        verdict = verdicts.worst(verdicts.of_comparison(day.ledger, line), verdicts.lawful_if(day.now < line.hours[1]))
        path = f"{line.path}/confirm/"
        yield Call("Form B comparison", path, body, verdict, "confirmed", lambda _: setattr(line, "confirmed", True))


def lift(day):
    live = [each for each in day.ledger.restrictions.values() if each.path]
    if not day.chance(len(live) / 5):
        return
    old = day.random.choice(live)

    def granted(answer):
        del day.ledger.restrictions[old.mark]

    if old.form == "equipment":
        yield Call("equipment gone", f"{old.path}/clear/", {"reported_by": old.reporter}, LAWFUL, "cleared", granted)
    elif old.foreman and day.chance(0.2):
        body, verdict = {"by": day.idle(day.railway.workers, but=old.foreman)}, unlawful("Not the foreman.", UNTOLD)
        yield Call("void of another's line", f"{old.path}/void/", body, verdict, "")
    else:
        yield Call("void", f"{old.path}/void/", {"by": old.foreman}, LAWFUL, "bulletin.voided", granted)


def acknowledge_notices(day):
    for _ in range(1 + len(day.ledger.notices) // 4):
        if notice := day.pick(list(day.ledger.notices.values())):
            path = f"notices/{notice['id']}/acknowledge/"
            yield Call(
                "notice acknowledged", path, {}, LAWFUL, "acknowledged", lambda a: day.ledger.notices.pop(a["id"])
            )


def wait(day):
    yield Wait(timedelta(minutes=day.random.choice([1, 3, 8, 20, 20, 90, 600])))


def _somewhere_busy(day):
    grant = day.pick(list(day.ledger.grants.values()))
    return places.around(day, grant.legs[0]) if grant and day.chance(0.6) else places.anywhere(day)


def _restriction(day, form, legs, **more):
    rails = union(map(day.railway.rails, legs))
    return Restriction(f"job {day.ledger.step}", form, rails, day.railway.touched(legs), **more)
