"""Two requests on the desk, one that can be granted and one that laps, a train's tabular bulletins, and devices."""

from authorities.drafts import Draft
from bulletins import orders
from desk.demo.shift import LINE, Shift
from field import devices, requests
from railroad import selectors as railroad
from rulebook.limits import LimitRequest, Movement
from rulebook.uses import Kind


def work(shift: Shift) -> None:
    for employee, first, last, remarks in (
        ("bridges", "MP 300", "MP 304", "Bridge inspection, one hyrail."),
        ("operator", "MP 17", "MP 28", "Ballast regulator."),
    ):
        limits = (LimitRequest(LINE, "Main", first, last, Movement.WORK_BETWEEN),)
        draft = Draft(Kind.TRACK_WARRANT, employee, limits, until=shift.in_hours(9))
        requests.ask(draft=draft, actor=railroad.employee(employee), location=first, remarks=remarks)
    orders.issue_order(holder="ARR 4001", route=[(LINE, "Seward", "Anchorage")], actor=railroad.employee("conductor"))
    maintainer = railroad.employee("maintainer")
    lost, _ = devices.enrol(employee=maintainer, name="Old phone")
    devices.revoke(device_id=lost.id, actor=railroad.employee("supervisor"))
    tablet, _ = devices.enrol(employee=maintainer, name="Truck tablet")
    devices.note_sync(device_id=tablet.id, device_time=None)
