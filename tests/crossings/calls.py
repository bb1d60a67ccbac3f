"""Crossing calls, worked through the API. Mill Road is at MP 25."""

MILL_ROAD, SHORE_ROAD = "999001T", "999002A"


class Calls:
    def __init__(self, shift):
        self.shift = shift

    def report(self, kind="activation_failure", user="dora", **more):
        where = {} if more.keys() & {"mp", "crossing_id"} else {"crossing": MILL_ROAD}
        return self.shift.post("malfunctions/", {"kind": kind, "reporter": "public"} | where | more, user)

    def act(self, report, route, user="dora", **body):
        return self.shift.post(f"malfunctions/{report['id']}/{route}/", body, user)

    def protect(self, report, flaggers="none", **more):
        return self.act(report, "protection", flaggers=flaggers, **more)

    def repair(self, report, **changed):
        return self.act(report, "repair", **{"repaired_by": "cal", "action": "New relay", "tested": True} | changed)

    def close(self, report, task, told="Sergeant Ito", user="dora"):
        duty = [each for each in self.now(report)["duties"] if each["task"] == task][-1]
        return self.act(report, f"duties/{duty['id']}/close", user, told=told)

    def now(self, report):
        return self.shift.get(f"malfunctions/{report['id']}/").ok

    def lines(self, report):
        return self.shift.get(f"bulletins/{report['bulletin']}/").ok["lines"]

    def open_tasks(self, report):
        return [duty["task"] for duty in self.now(report)["duties"] if not duty["closed_at"]]

    def use_federal_table(self, chosen=True):
        self.shift.post("railroad/", {"federal_crossing_table": chosen}, "sam").ok
