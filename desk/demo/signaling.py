"""The maintainer's round of tests with one failure put right, and a dark signal that is still open."""

from decimal import Decimal
from typing import Any

from desk.demo.shift import LINE, Shift
from railroad import selectors as railroad
from rulebook.signals.testing import PROCEDURES, Check
from rulebook.signals.trouble import DutyKind, TroubleKind
from signaling import duties, repairs, services, testing
from signaling.models import SignalTest, Trouble
from signaling.services import Named

_NOTES = {
    DutyKind.HOLD_SIGNALS: "Blocked at the control machine",
    DutyKind.CALL_MAINTAINER: "Mark Tanaka",
    DutyKind.FRA_REPORT: "None needed: found by test, and no train was endangered",
}


def work(shift: Shift) -> None:
    _test(Check.INSULATION, "IND 1212N", ohms=2_400_000)
    _test(Check.INDUCTOR, "IND 1212N", height_inches=Decimal("2.5"), distance_inches=Decimal("19.5"))
    _test(Check.TRACK_CIRCUIT, "110.05T", condition="occupied", deenergized=True)
    wet = _test(Check.INSULATION, "IND 1320S", ohms=8_200).trouble
    assert wet
    _do_duties(shift, wet)
    _test(Check.INSULATION, "IND 1320S", ohms=1_900_000)
    repairs.record_repair(
        report_id=wet.id,
        repaired_by="maintainer",
        action="Replaced a wet lead.",
        tested=True,
        dispatcher=shift.dispatcher,
    )
    dark = services.report_trouble(
        kind=TroubleKind.DARK_SIGNAL,
        subdivision=LINE,
        where=Named("signal", "1243N"),
        description="Top head is out.",
        reported_by="ARR 4324",
        actor=shift.dispatcher,
    )
    _do_duties(shift, dark)


def _test(check: Check, name: str, **readings: Any) -> SignalTest:
    on = Named(PROCEDURES[check].made_on, name)
    maintainer = railroad.employee("maintainer")
    return testing.record_test(check=check, subdivision=LINE, on=on, readings=readings, actor=maintainer)


def _do_duties(shift: Shift, report: Trouble) -> None:
    for duty in report.open_duties:
        duties.close_duty(
            report_id=report.id, duty_id=duty.id, note=_NOTES[DutyKind(duty.kind)], actor=shift.dispatcher
        )
