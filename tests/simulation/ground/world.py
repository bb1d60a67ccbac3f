"""One shift's ground, its clock, and its line to the server."""

import json
from collections import Counter
from datetime import UTC, datetime, timedelta
from functools import cache
from random import Random

from tests import railway as files
from tests.simulation.checker.ledger import Ledger
from tests.simulation.checker.track import Railway
from tests.simulation.checker.verdicts import LAWFUL
from tests.simulation.ground.failures import MISJUDGED, REFUSED, STUCK, Failure, Halted
from tests.simulation.ground.people import Occupant, Person, warning_in
from tests.simulation.ground.routes import DISTRICTS, Route, backwards

START = datetime(2031, 1, 14, 17, tzinfo=UTC)
SUPERVISOR = "sam"
# A script yields this where what it does next needs no server. In an outage, only those scripts go on.
OFFLINE = "offline"


@cache
def _laid_out(index):
    district = DISTRICTS[index]
    railway = Railway(files.FILES, tracks=[district.new_siding_row])
    return district, railway, [Route(railway, legs) for way in district.ways for legs in (way, backwards(way))]


class World:
    def __init__(self, server, seed, stops_at=None):
        """`stops_at` is a condition whose first failure ends the shift."""
        self.server, self.seed, self.random = server, seed, Random(seed)
        self.district, self.railway, self.routes = _laid_out(self.random.randrange(len(DISTRICTS)))
        self.work_routes = list(self.routes)
        self.ledger = Ledger(self.railway)  # The dispatcher's own sheet of who has been given what.
        self.now, self.clock, self.step = START, None, 0
        self.occupants, self.hazards, self.scripts = [], [], {}
        self.desk_of = {name: row["desk"] for name, row in self.railway.subdivisions.items()}
        self.keepers = {"South": "dora"}
        self.people = {name: self._person(name, self.railway.names[name]) for name in self.railway.workers}
        self.at_home = list(self.people.values())
        self.closing = False  # The shift is being wound down.
        self.down = False  # The desk is on paper.
        self.paper = []  # What it has still to enter.
        self.arrivals = []  # Who has just come up to which hazard.
        self.failures, self._stops_at = [], stops_at
        self.counts, self.log = Counter(), []
        self._habits, self._serial, self._notices, self._notices_fresh = {}, 1000, [], True

    def chance(self, probability):
        return self.random.random() < probability

    def habit(self, name):
        """How given this shift is to something. Each leaves out a different few, so that no fault hides another."""
        if name not in self._habits:
            self._habits[name] = self.random.choice([0, 1, 1, 3])
        return self._habits[name]

    def sometimes(self, name, probability):
        return not self.closing and self.chance(probability * self.habit(name))

    def pick(self, among):
        return self.random.choice(among) if among else None

    def serial(self):
        self._serial += 1
        return self._serial

    def later(self, **delta):
        return (self.now + timedelta(**delta)).isoformat()

    def start(self, script):
        self.scripts[script] = None

    def did(self, name, detail=""):
        """Count one step."""
        self.step += 1
        self.counts[f"step: {name}"] += 1
        self.log.append(f"{self.step}. {name}: {detail}")
        self.wait(seconds=self.random.randrange(2, 12))

    def wait(self, **delta):
        self.now += timedelta(**delta)
        self.clock.move_to(self.now)
        self._notices_fresh &= "minutes" not in delta

    def call_out(self):
        """Someone who is at home, or failing that someone newly hired."""
        if not self.at_home:
            number = self.serial()
            body = {"username": f"hand{number}", "name": f"Hand N{number}", "initials": "HN", "role": "employee"}
            self.send("hiring", "people/", body, SUPERVISOR)
            self.people[body["username"]] = self._person(body["username"], body["name"])
            return self.people[body["username"]]
        return self.at_home.pop(self.random.randrange(len(self.at_home)))

    def _person(self, username, name):
        return Person(username, name, has_phone=self.chance(0.4))

    def enter(self, role, **more):
        self.occupants.append(Occupant(role, self.call_out(), self.step, **more))
        return self.occupants[-1]

    def leave(self, occupant):
        self.occupants.remove(occupant)
        self.at_home.append(occupant.person)

    def put(self, occupant, **changes):
        """Change where it is, or where it believes that it may be."""
        vars(occupant).update(changes)
        occupant.stands = self.railway.cells(occupant.body)
        occupant.may_go = self.railway.cells(occupant.limits) & occupant.ahead

    def move(self, occupant, body, through=0, **changes):
        """A step on the ground. It finds whatever is there."""
        self.put(occupant, body=body, **changes)
        for hazard in self.hazards:
            if hazard.cells & (through | occupant.stands):
                self.come_up_to(occupant, hazard)
        where = ", ".join(f"{leg.subdivision} {leg.track} {leg.first / 100:g} to {leg.last / 100:g}" for leg in body)
        self.did(f"{occupant.role} moves", f"{occupant.title} is {f'on {where}' if body else 'off the track'}")

    def come_up_to(self, occupant, hazard):
        if hazard.reported is None:
            hazard.found_by = hazard.found_by or occupant
        else:
            self.arrivals.append((occupant, hazard))

    def tell(self, person, *texts):
        person.heard += [(self.step, warning_in(text)) for text in texts]

    def sharers(self, host):
        return [each for each in self.occupants if each.host is host]

    def holding(self, grant):
        return next((each for each in self.occupants if each.holder == grant.holder), None)

    def reversed_switch(self, name):
        return next((each for each in self.hazards if each.switch == name), None)

    def dispatcher(self, subdivision="Coast"):
        return self.keepers[self.desk_of[subdivision]]

    def send(self, name, path, body, user, verdict=LAWFUL):
        """One write, which is one step. Answers the record, or None if it was refused."""
        status, answer = self._post(name, path, body, user)
        if answer.get("code") == "consent_needed":
            for each in answer["conflicts"]:
                other = next(keeper for keeper in self.keepers.values() if keeper != user)
                self.send("consent", f"approvals/{each['approval']}/give/", {}, other)
            status, answer = self._post(name, path, body, user)
        accepted = status < 300
        self.counts["verdict: " + {True: "accept", False: "refuse", None: "either"}[verdict.lawful]] += 1
        if verdict.lawful is None:
            self.counts[f"either: {name}, {verdict.why}"] += 1
        if not accepted:
            self.counts[f"refusal: {answer['code']}"] += 1
            said = f"The {name} got {status}: {answer['detail']} {answer.get('errors', '')}"
            if verdict.lawful and verdict.invariant in (REFUSED, STUCK):
                self.halt(verdict.invariant, f"{name}: {status} {answer['code']}", said)
            if verdict.lawful or status not in (403, 404, 409):
                self.fail(MISJUDGED, f"{name}: {status} {answer['code']}", said)
        elif verdict.lawful is False:
            self.fail(MISJUDGED, f"{name}: granted", f"The {name} was granted. {verdict.why}")
        return answer if accepted else None

    def _post(self, name, path, body, user):
        status, answer = self.server.post(path, body, user)
        self._notices_fresh = False
        sent = "a file" if isinstance(body, bytes) else json.dumps(body)
        self.did(name, f"{user} {path} {sent} -> {status} {answer.get('code', answer.get('id'))}")
        return status, answer

    def fail(self, condition, kind, detail):
        """The shift goes on, to see what else comes of it."""
        self.failures.append(Failure(condition, kind, detail, self.seed, self.step))
        self.log.append(f"FAILED. {self.failures[-1]}")
        if condition == self._stops_at:
            raise Halted

    def halt(self, condition, kind, detail):
        self.fail(condition, kind, detail)
        raise Halted

    def listed(self, path, **query):
        return self.server.get(path, SUPERVISOR, limit=1000, **query)["results"]

    def open_notices(self, fresh=True):
        if fresh and not self._notices_fresh:
            oldest_first = sorted(self.listed("notices/", acknowledged="false"), key=lambda notice: notice["id"])
            self._notices, self._notices_fresh = oldest_first, True
        return self._notices

    def forget_notice(self, notice):
        self._notices = [each for each in self._notices if each["id"] != notice["id"]]

    def queue(self, subdivision):
        """The words of each item in the queue of the desk that has this subdivision."""
        board = self.server.get("desk/board/", self.dispatcher(subdivision), desk=self.desk_of[subdivision])
        return [json.dumps(item, ensure_ascii=False) for item in board["attention"]]
