"""One of the two joint workers has had her phone stolen, and is suspended with her warrant still in effect."""

from accounts import suspension
from desk.demo.shift import Shift
from field import devices
from railroad import selectors as railroad


def work(shift: Shift) -> None:
    lineman = railroad.employee("lineman")
    devices.enrol(employee=lineman, name="Lena's phone")
    reason = "Her phone and her notebook of passwords were stolen from the truck."
    suspension.suspend(employee_id=lineman.id, reason=reason, actor=railroad.employee("supervisor"))
