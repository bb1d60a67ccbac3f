"""Gates that keep coming down with no train at University Avenue, and a failure at C Street that is now repaired."""

from crossings import duties, mistakes, services
from crossings.models import Malfunction
from crossings.services import Caller
from desk.demo.shift import LINE, Shift
from rulebook.crossing_duties import Task
from rulebook.crossing_places import Whereabouts
from rulebook.malfunctions import Flaggers, Kind

_TOLD = {
    Task.POLICE: "Duty sergeant",
    Task.OTHER_RAILROADS: "None uses it",
    Task.MAINTAINER: "Mark Tanaka",
}


def work(shift: Shift) -> None:
    dark = _report(
        shift, "108.89", Kind.ACTIVATION_FAILURE, Caller("employee", "Carl Nystrom", "", "Lights came on late.")
    )
    _repair(shift, dark, "Replaced the approach relay.", cause="Worn relay contact.")
    stuck = Caller("public", "A motorist", "907-555-0142", "Gates down for ten minutes.")
    for action in ("Cleared salt and slush from the rails.", "Replaced a broken bond wire."):
        _repair(shift, _report(shift, "467.51", Kind.FALSE_ACTIVATION, stuck), action)
    again = _report(shift, "467.51", Kind.FALSE_ACTIVATION, stuck)
    services.change_protection(
        malfunction_id=again.id, flaggers=Flaggers.EACH_DIRECTION, officer=False, dispatcher=shift.dispatcher
    )


def wrong_street(shift: Shift) -> None:
    """A caller gives Spenard Road with the milepost of Arctic Boulevard. Both are protected until they ring back."""
    where, caller = Whereabouts(subdivision=LINE, mp="109.39"), Caller("public", "A motorist")
    report = services.report_malfunction(
        where=where, highway="Spenard Road", kind=Kind.BLOCKED_VIEW, caller=caller, actor=shift.dispatcher
    )
    shift.past.wait(4)
    reason = "The caller read the blue sign."
    mistakes.settle(malfunction_id=report.id, doubt_id=report.doubts[0].id, reason=reason, dispatcher=shift.dispatcher)
    _make_calls(shift, report)
    shift.past.wait(35)
    _repair(shift, report, "Cleared the snow berm.")


def _report(shift: Shift, mp: str, kind: Kind, caller: Caller) -> Malfunction:
    where = Whereabouts(subdivision=LINE, mp=mp)
    report = services.report_malfunction(where=where, kind=kind, caller=caller, actor=shift.dispatcher)
    _make_calls(shift, report)
    return report


def _make_calls(shift: Shift, report: Malfunction) -> None:
    for duty in report.duties.filter(due_at=None).order_by("id"):
        duties.close_duty(
            malfunction_id=report.id, duty_id=duty.id, told=_TOLD[Task(duty.task)], actor=shift.dispatcher
        )


def _repair(shift: Shift, report: Malfunction, action: str, cause: str = "") -> None:
    services.record_repair(
        malfunction_id=report.id,
        repaired_by="maintainer",
        action=action,
        cause=cause,
        tested=True,
        dispatcher=shift.dispatcher,
    )
