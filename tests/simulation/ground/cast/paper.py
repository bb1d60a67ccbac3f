"""An outage. The desk issues and takes releases on paper, and enters each afterwards in order."""

from tests.simulation.checker import exceptions
from tests.simulation.ground.cast.forms import as_heard, copy, desk_for
from tests.simulation.ground.failures import FACT
from tests.simulation.ground.world import OFFLINE


def outages(world):
    while not world.closing:
        if world.sometimes("outage", 0.02):
            world.down = True
            world.did("outage begins")
            for _ in range(world.random.randint(5, 25)):
                yield OFFLINE
            while world.paper:
                world.paper.pop(0)()
            world.down = False
            world.did("outage ends")
        yield


def issue(world, occupant, body, new, verdict):
    """The dispatcher checks it against the printout, and now and then overlooks a gang's lap or a lap of a gang."""
    lapped = world.ledger.lapping(new.cells, new.holder)
    overlooked = verdict.why.startswith("It laps") and not new.replaces and world.sometimes("lap on paper", 0.3)
    if not (verdict.lawful or (overlooked and not (occupant.train and any(" " in old.holder for old in lapped)))):
        return False
    old, sheet = new.replaces, {"number": world.serial(), "ok_at": world.later(), "initials": "DD"}
    # A void may be entered with the new authority, or as a release after it.
    alone = old and occupant.train and len(old.legs) == 1 and world.habit("void entered as a release")
    new.on_paper = "alone" if alone else "lap" if overlooked else "lawful"
    world.ledger.add(new, {"id": -sheet["number"], "limits": body["limits"]}, exceptions.excuses(world.ledger, new))
    named = [each.title for each in world.occupants if each.holder in (*new.joint, *new.behind)]
    copy(world, occupant, new, named, body)
    world.ledger.put_in_effect(new)
    world.did("authority on paper", f"{body}")
    name = f"late entry of a {'lap' if overlooked else 'lawful authority'}"

    def enter():
        entry = body | {"paper": sheet} | ({"voids": old.id} if old else {})
        if alone:
            entry = {key: value for key, value in entry.items() if not key.startswith(("voids", "location"))}
            stated = {key: entry.pop(key) for key in ("switches", "train_complete")}
        record = world.send(
            name + (" with its void" if "voids" in entry else ""),
            "authorities/late-entries/",
            entry,
            world.dispatcher(body["limits"][0]["subdivision"]),
            FACT,
        )
        if world.ledger.grants.pop(new.id, None):
            world.ledger.grants[record["id"]] = new
        new.record = record
        if alone:
            _enter_release(world, old, {"holder": old.holder, "on_paper_at": sheet["ok_at"]} | stated)

    world.paper.append(enter)
    return True


def release(world, grant, body):
    body = body | {"on_paper_at": world.later()}
    world.did("release on paper", f"{body}")
    world.paper.append(lambda: _enter_release(world, grant, body))


def _enter_release(world, grant, body):
    body = body | {"number": grant.record["number"], "limits": as_heard(grant)}
    world.send("late entry of a release", f"authorities/{grant.id}/release/", body, desk_for(world, grant), FACT)
