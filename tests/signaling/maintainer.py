"""Signal reports and tests, worked through the API, on the signals that plant/ adds to Coast from MP 60 to MP 95."""

from pathlib import Path

PLANT = Path(__file__).with_name("plant")


class Signals:
    def __init__(self, shift):
        self.shift = shift

    def report(self, kind="dark_signal", user="dora", at=None, **more):
        where = {"from": at} if at else {} if more.keys() - {"description", "reported_by"} else {"signal": "60N"}
        return self.shift.post("signal-reports/", {"kind": kind, "subdivision": "Coast"} | where | more, user)

    def test(self, kind, readings, user="cal", **more):
        return self.shift.post(
            "signal-tests/", {"kind": kind, "subdivision": "Coast", "readings": readings} | more, user
        )

    def insulation(self, ohms, element="IND 70N", **more):
        return self.test("insulation", {"ohms": ohms}, roadway_element=element, **more)

    def now(self, report, user="dora"):
        """A report, or the one that a test opened."""
        return self.shift.get(f"signal-reports/{report.get('report', report['id'])}/", user).ok

    def repair(self, report, user="dora", **changed):
        body = {"repaired_by": "cal", "action": "New lamp", "tested": True} | changed
        return self.shift.post(f"signal-reports/{self.now(report)['id']}/repair/", body, user)

    def withdraw(self, report, user="dora"):
        return self.shift.post(f"signal-reports/{self.now(report)['id']}/withdraw/", {"reason": "Wrong signal"}, user)

    def close(self, report, kind, user="dora"):
        [duty] = [each for each in report["duties"] if each["kind"] == kind]
        return self.shift.post(f"signal-reports/{report['id']}/duties/{duty['id']}/close/", {"note": "Seen to"}, user)

    def duties(self, report):
        return {duty["kind"]: duty["state"] for duty in self.now(report)["duties"]}

    def lines(self, report):
        lines = self.shift.get(f"bulletins/{report['bulletin']}/").ok["lines"]
        return [(line["track"], line["from"], line["to"], line["mph"]) for line in lines if not line["voided_at"]]

    def board(self):
        return self.shift.get("desk/board/", desk="South").ok

    def attention(self):
        return {item["title"]: item["urgency"] for item in self.board()["attention"]}
