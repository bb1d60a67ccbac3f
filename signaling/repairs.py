"""A tested repair, or a mistaken report's withdrawal, ends the protection of signal trouble, across junctions too."""

from typing import Any

from audit.models import Irregularity
from bulletins import selectors as lines
from bulletins import services as bulletins
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write
from rulebook import names
from rulebook.errors import Refusal
from rulebook.signals import trouble
from rulebook.signals.trouble import DutyKind, TroubleKind
from signaling import duties, maintainers, selectors
from signaling.frame import across, on_report
from signaling.models import Trouble


def record_repair(*, report_id: int, repaired_by: str, action: str, tested: bool, dispatcher: Employee) -> Trouble:
    with on_report(report_id, dispatcher, "The repair") as (write, report):
        write.require_desk()
        repairer = railroad.employee(repaired_by, field="repaired_by")
        write.request = {"repaired_by": repairer.username, "action": action, "tested": tested}
        _check_closing(report, tested=tested)
        if not maintainers.is_qualified(write, repairer):
            raise maintainers.refusal(repairer)
        _close(write, report, repairer, action)
        for there in selectors.reports().filter(about=report.subject):
            beyond = across(write, there.subdivision_id)
            _close(beyond, there, repairer, action)
            duties.open_duties(beyond, there, [trouble.restoring(there.held_signals)])
        return report


def _close(write: Write, report: Trouble, repairer: Employee, action: str) -> None:
    write.subject = report.subject
    report.repaired_at, report.repaired_by, report.repair_action = write.now, repairer, action
    report.save(update_fields=["repaired_at", "repaired_by", "repair_action"])
    summary = f"{report.title}: {repairer.name} put it right and tested it. {action}"
    _end(write, report, "signal_trouble.repaired", summary, by=repairer.holder)


def withdraw(*, report_id: int, reason: str, dispatcher: Employee) -> Trouble:
    """A failed test is a measurement, not a say-so. Even a mistaken one is answered only by a repeat that passes."""
    with on_report(report_id, dispatcher, "The withdrawal") as (write, report):
        write.require_desk()
        write.request = {"reason": reason}
        _check_closing(report)
        _withdraw(write, report, reason, irregularity=Irregularity.WITHDRAWN_REPORT)
        for there in selectors.reports().filter(about=report.subject):
            _withdraw(across(write, there.subdivision_id), there, reason)
        return report


def _withdraw(write: Write, report: Trouble, reason: str, **data: Any) -> None:
    write.subject = report.subject
    report.withdrawn_at, report.withdrawn_by, report.withdrawal_reason = write.now, write.actor, reason
    report.save(update_fields=["withdrawn_at", "withdrawn_by", "withdrawal_reason"])
    summary = f"{report.title}: withdrawn as a mistake, with no repair. {reason}"
    _end(write, report, "signal_trouble.withdrawn", summary, by=None, reason=reason, **data)
    # No maintainer is there to restore the signals. Another desk may have held its own and not yet said so.
    if report.origin_id or any(duty.kind == DutyKind.HOLD_SIGNALS and duty.done_at for duty in report.duties.all()):
        duties.open_duties(write, report, [trouble.restoring(report.held_signals, withdrawn=True)])


def _end(write: Write, report: Trouble, event: str, summary: str, *, by: Holder | None, **data: Any) -> None:
    if kept := selectors.still_held(report):
        summary += f" Still held for another report: {names.listed(kept)}."
    write.record(event, summary, **data)
    duties.lapse(write, report)
    for line in lines.lines().filter(bulletin=report.bulletin_id, voided_at=None):
        bulletins.void(write, line, by=by)


def _check_closing(report: Trouble, *, tested: bool = True) -> None:
    rule = TroubleKind(report.kind).rule
    if report.closed_at:
        raise Refusal("wrong_state", rule, "This report is closed. If there is trouble again, report it anew.")
    if report.origin_id:
        detail = f"The trouble is across the junction. This ends with report {report.origin_id}."
        raise Refusal("repair_elsewhere", rule, detail)
    if not tested:
        raise Refusal("not_tested", rule, "The protection stays until the repair has been tested.")
    if failed := next((test for test in report.failed_tests.all() if not test.made_good_by_id), None):
        detail = f"Record a repeat of test {failed.id} that passes. {failed.title}: {failed.detail}"
        raise Refusal("retest_needed", f"49 CFR {failed.section}", detail)
