"""What is written on an authority, and what its holder states on giving up track."""


def desk_for(world, grant):
    return world.dispatcher(grant.legs[0].subdivision)


def written_on(record):
    """Its lines, and the bulletins that it lists."""
    return [line["text"] for line in (*record["lines"], *record["bulletin_lines"])]


def as_heard(grant):
    return [{"from": each["from"], "to": each["to"]} for each in grant.record["limits"]]


def copy(world, occupant, grant, written, said):
    """It has the OK. From now it goes by the limits as they were `said` to it, and so does each sharer who can."""
    *earlier, last = said["limits"]
    limits = [leg for each in earlier for leg in world.railway.legs(each)]
    limits += world.railway.legs(last, said.get("at_last_point"))
    cells = world.railway.cells(limits)
    occupant.grant, occupant.written = grant, written
    occupant.handled = [name for name in occupant.handled if world.railway.switches[name] & cells]
    for each in (occupant, *world.sharers(occupant)):
        world.tell(each.person, *written)
        if each.stands & ~cells:
            each.story = "left behind by a replacement"
        if each is occupant or not each.stands & ~cells:
            world.put(each, limits=limits)


def can_vouch_for_its_switches(world, gang):
    """Whether it finds each switch between two of its tracks lined normal, as it must say on giving up track."""
    return not any(map(world.reversed_switch, world.ledger.switches_owed(gang.grant)))


def statements(world, occupant):
    """A switch is stated as this holder left it, whatever has become of it since."""
    seen = [] if occupant.train else world.ledger.switches_owed(occupant.grant)
    handled = dict.fromkeys([*occupant.handled, *seen])
    restored = [name for name in handled if not world.railway.switches[name] & occupant.stands]
    for hazard in filter(None, map(world.reversed_switch, restored)):
        if hazard.reported is not None:
            opener = "a gang opened it" if hazard.opened_by else "it was found so"
            hazard.story = f"{opener} behind a {occupant.role} whose release then stated it normal"
    said = {"switches": [{"name": name, "position": "normal"} for name in restored]}
    if occupant.train:
        return said | {"train_complete": "telemetry"}
    nobody = "clear" if occupant.grant.was_shared else "not_shared"
    return said | {"shared": "briefed" if world.sharers(occupant) else nobody}


def identified(world, occupant):
    return {"holder": occupant.holder} | statements(world, occupant)


def voiding(world, occupant):
    """What a request for a replacement adds."""
    body = {"voids": occupant.grant.id, "location": "off_track"} | statements(world, occupant)
    if occupant.body:
        leg = occupant.body[-1]
        position = leg.last if occupant.train else (leg.first + leg.last) // 2
        body["location"] = world.railway.milepost(leg.subdivision, position)
        if world.server.offers("authorities/", "location_track") and world.chance(0.5):
            body["location_track"] = leg.track
    return body
