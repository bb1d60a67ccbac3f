"""The dispatchers' own work: reading out notices, handing over, and taking in a changed territory."""

from tests import railway as files
from tests.simulation.ground.failures import FACT, MISJUDGED, WAY_ON
from tests.simulation.ground.people import is_an_ending
from tests.simulation.ground.routes import Route
from tests.simulation.ground.world import SUPERVISOR


def open_up(world):
    world.keepers["North"] = world.pick(["dora", "dean"])
    world.send("taking a desk", "desks/North/take/", {}, world.keepers["North"])
    if world.server.offers("railroad/", "check_handled_switches") and world.chance(0.2):
        world.send("setting", "railroad/", {"check_handled_switches": True}, SUPERVISOR)


def read_out_notices(world):
    """To one occupant at a time, and in some shifts slowly."""
    pace = world.pick([0.1, 0.3, 0.6])
    while not world.closing:
        if world.chance(pace):
            there = {each.holder for each in world.occupants}
            if waiting := [each for each in world.open_notices() if each["holder"] in there]:
                holder = world.pick(waiting)["holder"]
                for notice in waiting:
                    if notice["holder"] == holder:
                        read_out(world, notice)
        yield


def read_out(world, notice):
    occupant = next((each for each in world.occupants if each.holder == notice["holder"]), None)
    if person := occupant.person if occupant else world.people.get(notice["holder"]):
        _acknowledge(world, notice, person, world.dispatcher(notice["subdivision"] or "Coast"))


def _acknowledge(world, notice, person, user):
    if not is_an_ending(notice):
        world.tell(person, notice["text"])
    elif notice["kind"] == "cleared":
        person.heard_clear.append((world.step, notice["text"]))
    how = "on a phone" if user == person.username else "by radio"
    world.send(f"notice acknowledged {how}", f"notices/{notice['id']}/acknowledge/", {}, user, FACT)
    world.forget_notice(notice)


def read_phones(world):
    while not world.closing:
        if world.chance(0.1) and (occupant := world.pick([each for each in world.occupants if each.person.has_phone])):
            read_phone(world, occupant.person)
        yield


def read_phone(world, person):
    """Answers the holders whose notices it showed."""
    copy = world.server.get("field/copy/", person.username)
    world.tell(person, *(each["text"] for each in copy.get("need_to_know", ())))
    world.did("phone read", person.username)
    for notice in sorted(copy["notices"], key=lambda notice: notice["id"]):
        _acknowledge(world, notice, person, person.username)
    return [notice["holder"] for notice in copy["notices"]]


def change(world):
    imports = [_add_a_siding, _move_the_branch_to_another_desk]
    while not world.closing:
        if world.sometimes("desk transfer", 0.008):
            yield from _transfer(world, world.pick(list(world.keepers)))
        elif imports and world.sometimes("import", 0.008):
            imports.pop(world.random.randrange(len(imports)))(world)
        elif world.sometimes("quiet spell", 0.01):
            world.wait(minutes=world.pick([6, 25]))
            world.server.run_the_worker()
            world.did("quiet spell")
        yield


def _transfer(world, desk):
    outgoing = world.keepers[desk]
    incoming = "dean" if outgoing == "dora" else "dora"
    path = f"transfers/{world.send('desk offered', f'desks/{desk}/offer/', {'to': incoming}, outgoing, WAY_ON)['id']}"
    yield
    digest = world.server.get(f"{path}/", incoming)["digest"]
    world.send("desk accepted", f"{path}/accept/", {"digest": digest}, incoming, WAY_ON)
    world.keepers[desk] = incoming


def _add_a_siding(world):
    siding = world.district.new_siding
    text = (files.FILES / "tracks.csv").read_text() + world.district.new_siding_row + "\n"
    if _import(world, "tracks.csv", text):
        world.work_routes += [Route(world.railway, [siding])] * 2


def _move_the_branch_to_another_desk(world):
    branch = world.railway.touched([world.railway.tracks["Quarry", "Main"]])
    if any(each.cells & branch for each in (*world.ledger.grants.values(), *world.hazards)):
        return  # A desk changes only over clear track.
    rows = (files.FILES / "subdivisions.csv").read_text().splitlines(keepends=True)
    text = "".join(row.replace("South", "North") if row.startswith("Quarry") else row for row in rows)
    if _import(world, "subdivisions.csv", text):
        world.desk_of["Quarry"] = "North"


def _import(world, name, text):
    body = {"kind": "territory", "files": [{"name": name, "size": len(text.encode())}]}
    path = f"uploads/{world.send('upload', 'uploads/', body, SUPERVISOR)['id']}"
    world.send("upload", f"{path}/files/0/parts/0/", text.encode(), SUPERVISOR)
    for action, wanted in (("check", "ready"), ("save", "saved")):
        world.send(f"import {action}", f"{path}/{action}/", {}, SUPERVISOR)
        world.server.run_the_worker()
        if (upload := world.server.get(f"{path}/", SUPERVISOR))["state"] != wanted:
            world.fail(MISJUDGED, f"import of {name}", f"The import was refused: {upload['preview']}")
            return False
    return True
