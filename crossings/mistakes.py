"""Putting right a report that was mistaken, or whose place was in doubt. Neither is ever recorded as a repair."""

from audit.models import Irregularity
from bulletins import services as bulletins
from crossings import duties
from crossings.frame import about, on_report
from crossings.models import OPEN, Doubt, Malfunction
from crossings.services import live_line, require_open, write_bulletin
from railroad.models import Employee
from railroad.writes import Write
from rulebook import names
from rulebook.errors import Refusal


def withdraw(*, malfunction_id: int, reason: str, dispatcher: Employee) -> Malfunction:
    with on_report(malfunction_id, dispatcher, "The withdrawal") as (write, report):
        require_open(write, report)
        write.request = {"reason": reason}
        _withdraw(write, report, reason)
        for doubt in Doubt.objects.filter(reports=report, settled_at=None).order_by("id"):
            left = list(doubt.reports.filter(withdrawn_at=None))
            if len(left) < 2:
                _close(write, doubt, left, f"Report {report.id} is withdrawn: {reason}")
        return report


def _withdraw(write: Write, report: Malfunction, reason: str) -> None:
    report.withdrawn_at, report.withdrawn_by, report.withdrawal_reason = write.now, write.actor, reason
    report.save()
    summary = f"{report.title}: withdrawn as a mistake, with no repair. {reason}"
    write.record("malfunction.withdrawn", summary, reason=reason, irregularity=Irregularity.WITHDRAWN_REPORT)
    duties.close_for_withdrawal(write, report)
    bulletins.void(write, live_line(report))


def settle(
    *, malfunction_id: int, doubt_id: int, reason: str, dispatcher: Employee, everywhere: bool = False
) -> Malfunction:
    """The trouble is at this report's place, or `everywhere` that the call named.

    A report at another place is withdrawn, unless something other than this call speaks for it.
    """
    with on_report(malfunction_id, dispatcher, "Settling the place") as (write, report):
        write.require_desk()
        write.request = {"reason": reason, "report": report.id}
        doubt = Doubt.objects.get(id=doubt_id, reports=report)
        if doubt.settled_at:
            raise Refusal("wrong_state", "6.32.2", f"This is settled already. {doubt.outcome}")
        if report.withdrawn_at:
            raise Refusal("wrong_state", "6.32.2", f"{report.title} is withdrawn. If there is trouble, report it anew.")
        right = list(doubt.reports.filter(withdrawn_at=None).order_by("id")) if everywhere else [report]
        outcome = f"The trouble is at {names.listed(each.place for each in right)}. {reason}"
        others = doubt.reports.filter(OPEN).exclude(id__in=[each.id for each in right]).order_by("id")
        wrong = [each for each in others if not _stands_without(each, doubt)]
        for other in wrong:
            about(write, other).require_desk()  # Every desk is locked before the journal is.
        for other in wrong:
            _withdraw(about(write, other), other, outcome)
        _close(write, doubt, right, outcome)
        return report


def _stands_without(report: Malfunction, doubt: Doubt) -> bool:
    others = report.calls.exclude(doubt=doubt).exclude(doubt__ruled_out__contains=[report.id])
    return others.exists() or report.impacts.exists()


def _close(write: Write, doubt: Doubt, right: list[Malfunction], outcome: str) -> None:
    reports = list(doubt.reports.order_by("id"))
    doubt.settled_at, doubt.settled_by, doubt.outcome = write.now, write.actor, outcome
    doubt.ruled_out = [each.id for each in reports if each not in right]
    doubt.save()
    for report in reports:
        there = about(write, report)
        there.record("malfunction.place_settled", f"{report.title}: the call's place is settled. {outcome}")
        if doubt.unplaced and not report.closed_at:
            write_bulletin(there, report)
