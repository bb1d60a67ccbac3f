"""The shift that the first release was stopped in the middle of. `make.py` runs it inside that release.

It is set in the past, so the same deadlines are due on whatever day the data is opened.
"""

import json
import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

import time_machine
from django.test.utils import setup_test_environment

from dispatch.credentials import issue_tokens
from imports.services import import_territory
from railroad.models import Employee
from tests import railway
from tests.shift import Shift, joint, later

setup_test_environment()
clock = time_machine.travel(datetime(2025, 6, 2, 16, tzinfo=UTC), tick=False).start()
shift = Shift()


def wait(**delta):
    clock.shift(timedelta(**delta))


def post(train, **crew):
    wait(minutes=1)
    shift.post("crew-reliefs/", {"train": train, "numbers": [], **crew}).ok


def on_duty(train, employee):
    wait(minutes=1)
    duty = {"train": train, "employee": employee, "position": "conductor", "limit_at": later(hours=12)}
    return shift.post("train-sheet/duties/", duty | {"subdivision": "Coast"}).ok


import_territory(path=railway.FILES)
for name in ("ivy", "jon", "kim", "lee", "mia"):
    shift.post("people/", {"username": name, "name": name.title(), "initials": "XX", "role": "employee"}, "sam").ok
shift.post("desks/South/take/").ok
for name in ("CPR 4", "CPR 5"):
    shift.post("trains/", {"name": name}).ok

# Gus has gone off duty but is still posted, and Hal is on duty with no post. Mia has a post and no duty.
# Lee is posted to two trains. Only about Kim do the two lists agree.
post("CPR 1", conductor="gus")
post("CPR 3", conductor="lee")
yesterday = on_duty("CPR 1", "gus")
wait(hours=9)
shift.post(f"train-sheet/duties/{yesterday['id']}/off/").ok
wait(hours=15)
post("CPR 1", engineer="mia")
post("CPR 2", conductor="kim")
post("CPR 4", conductor="lee")
on_duty("CPR 1", "hal")
on_duty("CPR 2", "kim")

# Listed on the warrants that follow.
shift.bulletin("A", "MP 4", "MP 5", mph=25).ok
shift.report_switch("Mill Switch", "reversed").ok
shift.bulletin("out_of_service", "MP 23", "MP 25", foreman="jon", text="Tie renewal.").ok

wait(minutes=5)
held = {
    "northbound": shift.grant(shift.proceed("CPR 1", "MP 2", "Ash", at_last_point="hold_main")),
    "southbound": shift.grant(shift.proceed("CPR 2", "MP 20", "Ash", at_last_point="clear_main")),
    "local": shift.grant(shift.work("CPR 5", "MP 26", "MP 29.5")),
    "leader": shift.grant(shift.proceed("CPR 3", "MP 32", "MP 52")),
    "gang": shift.grant(shift.work("amy", "MP 33", "MP 36", behind=["CPR 3"])),
    "first joint": shift.grant(shift.work("bob", "MP 56", "MP 59", **joint("cal", "MP 57", "MP 59"))),
    "second joint": shift.grant(shift.work("cal", "MP 57", "MP 59", **joint("bob", "MP 57", "MP 59"))),
    "replaced": shift.grant(shift.work("fay", "Q2", "Q5", on="Quarry")),
}
shift.act(held["gang"], "passage", train="CPR 3", engine_number="3").ok
shift.act(held["gang"], "shares", employee="eve").ok
shift.list_train("CPR 4", "Edge", "Glen").ok

# Told to those who were already there, and acknowledged.
wait(minutes=5)
form_b = shift.form_b("ivy", "MP 14", "MP 16").ok
shift.bulletin("A", "MP 35", "MP 40", mph=30).ok
shift.bulletin("A", "MP 72", "MP 73", mph=40).ok
shift.report_switch("Cove Jct", "reversed").ok
for notice in shift.get("notices/", acknowledged="false").ok["results"]:
    shift.post(f"notices/{notice['id']}/acknowledge/").ok
shift.on_line(form_b, "confirm", by="ivy").ok

# Told, and not yet acknowledged.
wait(minutes=1)
shift.bulletin("A", "MP 7", "MP 8", mph=10).ok
shift.bulletin("A", "MP 58", "MP 75", mph=15).ok
held["replacement"] = shift.work("fay", "Q2", "Q8", on="Quarry", voids=held["replaced"]).ok
shift.repeat(held["replacement"]).ok

people = list(Employee.objects.order_by("id"))
tokens = issue_tokens(employees=people, lifetime=None)
paths = ["authorities/", "permits/", "bulletins/", "hazards/", "switch-reports/", "notices/"]
answers = {
    "tokens": {person.username: token for person, token in zip(people, tokens, strict=True)},
    "ids": {name: authority["id"] for name, authority in held.items()},
    "lists": {path: shift.get(path).ok["results"] for path in paths},
    "sheets": {day: shift.get("train-sheet/", desk="South", day=day).ok for day in ("2025-06-02", "2025-06-03")},
}
Path(os.environ["ANSWERS"]).write_text(json.dumps(answers, separators=(",", ":")) + "\n")
