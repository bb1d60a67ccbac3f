"""The test railway with one of every record, each in the state that some route needs. What is personal is Amy's.

Dora has the South desk and Dean the North. Amy is also the conductor of CPR 1. Cal shares one of her warrants and her
Form B. Bob has no part in anything.
"""

import socket
from contextlib import contextmanager
from datetime import timedelta

import time_machine
from django.db import transaction

from accounts import links
from administration.backups import services as backups
from administration.tasks import work_on_uploads
from imports.services import import_territory
from notices.models import Delivery
from notices.sweep import sweep
from railroad.models import Employee
from rulebook import devices
from tests import railway
from tests.clock import TUESDAY_0300
from tests.crossings.calls import Calls
from tests.field.conftest import Phone
from tests.ontrack.forms import Crew, on
from tests.railway import T1, T2, T3
from tests.shift import Shift, joint, limit
from tests.signaling.maintainer import PLANT, Signals
from tests.trainsheet import steps as sheet

NOW = TUESDAY_0300 + timedelta(hours=6)
CHALLENGED, CALLER, CHANNEL_PASSWORD = "Foul the track unprotected", "907-555-0199", "only-the-channel-knows"
FORM_B = on("37", "38") | {"first_day": "2031-01-22", "time_from": "0800", "time_until": "1600"}
TRAINS_FILE = {"name": "trains.csv", "size": 10}
ROUTE = [{"subdivision": "Coast", "from": "Harbor", "to": "Glen"}]


def at(**delta):
    return (NOW + timedelta(**delta)).isoformat()


class Records(dict):
    """Answers by name. A path takes the id of one as `{name}`."""

    __getattr__ = dict.__getitem__

    def fill(self, path):
        return path.format_map({name: each["id"] for name, each in self.items() if "id" in each})


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def populated():
    """The clock stands still and nothing commits, so no worker sees any of it and nothing is ever delivered."""
    with time_machine.travel(NOW, tick=False), undone(), socket.create_server(("127.0.0.1", 0)) as receiver:
        import_territory(path=railway.FILES)
        import_territory(path=PLANT)
        shift, made = Shift(), Records()
        made["receiver"] = {"url": f"json://desk:{CHANNEL_PASSWORD}@127.0.0.1:{receiver.getsockname()[1]}/"}
        for part in (_people, _authorities, _permits, _bulletins, _trouble, _safety, _office):
            part(shift, made)
        yield made


def _people(shift, made):
    Employee.objects.filter(username="sam").update(qualified=True)
    Employee.objects.filter(username="amy").update(signal_qualified=True)
    shift.post("desks/South/take/").ok
    shift.post("desks/North/take/", user="dean").ok
    shift.post("railroad/", {"after_arrival": True}, "sam").ok
    shift.post("crew-reliefs/", {"train": T1, "conductor": "amy", "numbers": []}).ok
    phone = Phone("amy")
    made["device"] = {"id": phone.id, "phone": phone, "proof": devices.seal(phone.key, f"device:{phone.id}")}
    made["dean"] = {"id": Employee.objects.get(username="dean").id}


def _authorities(shift, made):
    phone = made.device["phone"]
    made["issued"] = shift.work("amy", "3", "3.5").ok
    shift.repeat(made.issued, lines=[]).refused("wrong_repeat")
    made["repeated"] = shift.repeat(shift.work("amy", "4", "4.5")).ok
    made["ok_given"] = shift.work("amy", "5", "5.5", electronic=True).ok
    made["relief"] = shift.act(shift.grant(shift.work("amy", "6", "7")), "relief", employee="eve").ok
    made["shared"] = shift.grant(shift.work("amy", "12", "14", until=at(hours=1)))
    made["share"] = shift.act(made.shared, "shares", employee="cal").ok
    made["held"] = shift.grant(shift.work("amy", "15", "16"))
    made["coded"] = phone.acknowledge(shift.work("amy", "17", "18", electronic=True))
    made["joint"] = shift.grant(shift.work("amy", "19", "20", **joint("eve", "19", "20")))
    made["ahead"] = shift.grant(shift.proceed(T2, "32", "Cove"))
    made["behind"] = shift.grant(shift.work("amy", "33", "34", behind=[T2]))
    made["train"] = shift.grant(shift.proceed(T1, "46", "49"))
    shift.grant(shift.proceed(T3, "Q12", "Q6", on="Quarry"))
    awaited = {"train": T3, "at": "Q6", "stopped": True}
    made["waiting"] = shift.grant(shift.proceed(T1, "Q6", "Q12", on="Quarry", after_arrival=awaited))
    made["request"] = phone.request("8", "9").ok


def _permits(shift, made):
    made["listing"] = shift.list_train(T1, "105", "Glen").ok
    made["permit"] = shift.post(
        "permits/hand-operation/", {"holder": "amy", "subdivision": "Coast", "switch": "CP 80"}
    ).ok
    shift.report_switch("SSS Ash", "normal", by="amy", user="amy").ok
    left = on("10.2", "10.4", "Ash Siding") | {"kind": "equipment_left", "reported_by": "amy"}
    made["hazard"] = shift.post("hazards/", left, "amy").ok


def _bulletins(shift, made):
    made["uncompared"] = shift.form_b("amy", "56", "57").ok
    made["form_b"] = shift.on_line(shift.form_b("amy", "22", "24"), "confirm", by="amy").ok
    made["line_share"] = shift.on_line(made.form_b, "shares", employee="cal").ok
    made["unshared_b"] = shift.on_line(shift.form_b("amy", "58", "59"), "confirm", by="amy").ok
    made["passing"] = shift.on_line(shift.form_b("amy", "54", "55"), "relief", employee="gus", by="amy").ok
    made["form_a"] = shift.bulletin("A", "15.2", "15.4", mph=10).ok
    [made["notice"]] = shift.notices("amy", bulletin=made.form_a["id"])
    made["form_b_request"] = shift.post("form-b-requests/", FORM_B, "amy").ok
    made["order"] = shift.post("bulletin-orders/", {"holder": "amy", "route": ROUTE}, "amy").ok
    made["general_order"] = shift.post("general-orders/", {"title": "Winter", "text": "Sweep switches."}, "sam").ok


def _trouble(shift, made):
    calls, signals = Calls(shift), Signals(shift)
    made["malfunction"] = calls.now(calls.report(user="amy", reporter="employee").ok)
    calls.report(caller_phone=CALLER).ok
    made["in_doubt"] = calls.report("blocked_view", highway="Farm Lane").ok
    [made["doubt"]] = made.in_doubt["doubts"]
    made["crossing_duty"] = made.malfunction["duties"][0]
    made["signal_report"] = signals.report("false_proceed", user="amy").ok
    duties = {duty["kind"]: duty for duty in made.signal_report["duties"]}
    made["signal_duty"], made["federal_duty"] = next(iter(duties.values())), duties["fra_report"]
    made["signal_test"] = signals.insulation(5_000_000, user="amy").ok
    found = {"subdivision": "Coast", "from": "52", "description": "Loose bolts"}
    made["defect"] = shift.post("defects/", found, "amy").ok


def _safety(shift, made):
    crew = Crew(shift)
    made["briefing"] = crew.brief(**on("15", "16"), workers=[{"employee": "eve"}, {"contractor": "Ida Ives"}]).ok
    made["contractor"] = made.briefing["workers"][-1]
    made["protection"] = crew.lock_out().ok
    made["tagged"] = crew.lock_out(locomotives=["CPR 9"]).ok
    [made["tag"]] = made.tagged["tags"]
    made["trip"] = crew.set_out().ok
    made["challenge"] = crew.challenge(directed_by="eve", directive=CHALLENGED).ok
    made["checklist"] = crew.inspect().ok
    run = {"subdivision": "Coast", "train": T3, "from": "Ash", "to": "Cove", "expected_at": at(hours=2)}
    made["projection"] = crew.post("train-activity/projections", run, "dora").ok


def _office(shift, made):
    made["sheet_line"] = sheet.report(shift, "Cove").ok
    sheet.report(shift, "62").ok  # Outside its authority.
    made["place"] = shift.get("desk/board/", desk="South").ok["records"]["places"][0]
    made["tour"] = sheet.on_duty(shift, train=T2).ok
    made["holiday"] = shift.post("holidays/", {"date": "2031-07-04", "name": "Independence Day"}, "sam").ok
    made["spare_train"] = shift.post("trains/register/", {"name": "CPR 8"}, "sam").ok
    made["link"] = {"id": links.make(Employee.objects.get(username="hal"))}
    made["upload"] = shift.post("uploads/", {"kind": "territory", "files": [TRAINS_FILE]}, "sam").ok
    part = f"/api/v1/uploads/{made.upload['id']}/files/0/parts/0/"
    shift.client("sam").post(part, b"name\nCPR 7", content_type="application/octet-stream")
    shift.post(f"uploads/{made.upload['id']}/check/", user="sam").ok
    work_on_uploads()
    backups.plan(folder="/backups", hours=6, days=14, encrypted=False)  # No worker runs here to write in it.
    made["channel"] = shift.post("channels/", made.receiver | {"name": "Pager", "audience": "desk"}, "sam").ok
    shift.post(f"channels/{made.channel['id']}/test/", user="sam").ok
    Delivery.objects.update(attempts=1, error="It could not be reached.")
    across = limit("U5", "Dune Jct", "proceed", on="Upland"), limit("Dune Jct", "68", "proceed")
    made["approval"] = {
        "id": shift.issue(T3, *across, user="dean").refused("consent_needed")["conflicts"][0]["approval"]
    }
    made["transfer"] = shift.post("desks/North/offer/", {"to": "dora"}, "dean").ok
    made["exception"] = {"id": shift.get("audit/exceptions/", "sam").ok["results"][0]["sequence"]}
    window = {"subdivision": "Coast", "from": "3", "to": "20", "since": at(hours=-1), "until": at(), "reason": "Drill"}
    made["bundle"] = shift.post("incident-bundles/", window, "sam").ok
    sweep()
