"""Steps and questions that the tests of occupants share."""

from tests.shift import later, limit


def occupant(shift, holder):
    [found] = shift.get("occupants/", holder=holder).ok["results"]
    return found


def needs(shift, holder):
    return occupant(shift, holder)["need_to_know"]


def kinds(shift, holder):
    return sorted(each["kind"] for each in shift.notices(holder))


def told(shift, holder):
    return " ".join(each["text"] for each in shift.notices(holder))


def queue(shift, desk="South", user="dora"):
    return {item["title"]: item for item in shift.get("desk/board/", user, desk=desk).ok["attention"]}


def outside(shift):
    return [each["name"] for each in shift.get("desk/board/", desk="South").ok["records"]["places"]]


def crew(shift, train, numbers=(), **posts):
    shift.post("crew-reliefs/", {"train": train, "numbers": list(numbers), **posts}).ok


def relieve(shift, authority, **incoming):
    new = shift.act(authority, "relief", **incoming).ok
    shift.act(new, "hand-over").ok
    return shift.grant(new)


def call(shift, location="22", user="dora", **more):
    return shift.post("emergencies/", {"kind": "washout", "subdivision": "Coast", "location": location} | more, user)


def alarmed(answer):
    return [each["holder"] for each in answer.ok["alarmed"]]


def on_paper(shift, holder, first, last, **paper):
    body = {"kind": "track_warrant", "holder": holder, "limits": [limit(first, last, "proceed")]}
    given = {"number": 1, "ok_at": later(hours=-1), "initials": "RO"} | paper
    return shift.post("authorities/late-entries/", body | {"paper": given}).ok
