from tests.railway import T1
from tests.shift import later


def write(shift, path, user="dora", **body):
    return shift.post(f"train-sheet/{path}/", {"subdivision": "Coast"} | body, user)


def report(shift, place, kind="passed", **more):
    return write(shift, "station-times", **{"train": T1, "kind": kind, "place": place, "direction": "north"} | more)


def on_duty(shift, **more):
    crew = {"train": T1, "employee": "gus", "position": "conductor", "limit_at": later(hours=12)}
    return write(shift, "duties", **crew | more)


def on_tour(shift, duty, action, user="dora", **body):
    return shift.post(f"train-sheet/duties/{duty['id']}/{action}/", body, user)


def sheet(shift, **query):
    return shift.get("train-sheet/", desk="South", **query).ok
