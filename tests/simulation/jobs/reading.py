"""From `issued` to `in_effect`, over a poor radio."""

from tests.simulation.checker.invariants import FREED
from tests.simulation.checker.ledger import BEFORE_OK
from tests.simulation.checker.verdicts import LAWFUL, lawful_if, unlawful
from tests.simulation.steps import Call


def heard(grant):
    return [{"from": each["from"], "to": each["to"]} for each in grant.record["limits"]]


def misheard(day, grant):
    """Its limits with one end a little out."""
    limits, leg = heard(grant), grant.legs[0]
    limits[0]["from"] = day.railway.milepost(leg.subdivision, leg.first + leg.sign * day.random.choice([1, 7]))
    return limits


def read_out(day, grant, *, patient=False):
    while day.ledger.is_live(grant) and grant.state != "in_effect":
        if not patient and day.chance(0.04):
            return
        yield _slip(day, grant) if day.chance(0.12) else _next(day, grant)


def read_to_the_ok(day, grant):
    while grant.state in BEFORE_OK:
        yield _next(day, grant)


def finish_reading(day):
    if grant := day.pick(day.ledger.authorities(*BEFORE_OK, "ok_given")):
        yield from read_out(day, grant)


def _call(name, grant, action, verdict, event="", granted=lambda answer: None, **body):
    return Call(name, f"authorities/{grant.id}/{action}/", body, verdict, event, granted)


def _next(day, grant):
    def becomes(state):
        return lambda answer: setattr(grant, "state", state)

    old = grant.replaces
    plain = lawful_if(not old or (day.ledger.is_live(old) and not day.ledger.dependants(old) and not old.sharers))
    if grant.state == "issued":
        lines = [line["key"] for line in grant.record["lines"]]
        return _call(
            "repeat", grant, "repeat", LAWFUL, "repeated", becomes("repeated"), lines=lines, limits=heard(grant)
        )
    if plain != LAWFUL and grant.state == "repeated" and day.chance(0.3):
        return _cancel(day, grant)
    if grant.is_relief and not grant.handed_over:
        return _call(
            "hand-over", grant, "hand-over", plain, "handed_over", lambda _: setattr(grant, "handed_over", True)
        )
    if grant.state == "repeated":
        return _call("OK", grant, "ok", plain, "ok_given", becomes("ok_given"))
    return _call(
        "acknowledgement", grant, "acknowledge", LAWFUL, "acknowledged", lambda _: day.ledger.put_in_effect(grant)
    )


def _cancel(day, grant):
    if grant.state in BEFORE_OK:
        return _call("cancel", grant, "cancel", LAWFUL, "cancelled", lambda answer: day.ledger.end(grant))
    return _call("cancel after the OK", grant, "cancel", unlawful("The holder may be acting on it.", FREED))


def _slip(day, grant):
    if grant.state == "repeated" and grant.is_relief and not grant.handed_over and day.ledger.is_live(grant.replaces):
        return _call("OK before the hand-over", grant, "ok", unlawful("The outgoing holder has not agreed.", FREED))
    if grant.state != "issued" or day.chance(0.2):
        return _cancel(day, grant)
    lines, limits = [line["key"] for line in grant.record["lines"]], heard(grant)
    match day.random.randrange(4):
        case 0:
            return _call("OK before the repeat", grant, "ok", unlawful("It has not been repeated."))
        case 1:
            return _call("acknowledgement before the OK", grant, "acknowledge", unlawful("There is no OK."))
        case 2:
            lines.remove(day.random.choice(lines))
        case _:
            limits = misheard(day, grant)
    return _call("misheard repeat", grant, "repeat", unlawful("The repeat is wrong."), lines=lines, limits=limits)
