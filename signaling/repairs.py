"""Only a tested repair ends the protection of signal trouble, here and across any junction."""

from bulletins import selectors as lines
from bulletins import services as bulletins
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write
from rulebook import names
from rulebook.errors import Refusal
from rulebook.signals import trouble
from rulebook.signals.trouble import TroubleKind
from signaling import duties, selectors
from signaling.frame import across, on_report
from signaling.models import Trouble


def record_repair(*, report_id: int, repaired_by: str, action: str, tested: bool, dispatcher: Employee) -> Trouble:
    with on_report(report_id, dispatcher, "The repair") as (write, report):
        write.require_desk()
        repairer = railroad.employee(repaired_by, field="repaired_by")
        write.request = {"repaired_by": repairer.username, "action": action, "tested": tested}
        _check_repair(report, tested=tested)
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
    if kept := selectors.still_held(report):
        summary += f" Still held for another report: {names.listed(kept)}."
    write.record("signal_trouble.repaired", summary)
    duties.lapse(write, report)
    for line in lines.lines().filter(bulletin=report.bulletin_id, voided_at=None):
        bulletins.void(write, line)


def _check_repair(report: Trouble, *, tested: bool) -> None:
    rule = TroubleKind(report.kind).rule
    if report.repaired_at:
        raise Refusal("wrong_state", rule, "This report is closed. If there is trouble again, report it anew.")
    if report.origin_id:
        detail = f"The trouble is across the junction. This ends with the repair on report {report.origin_id}."
        raise Refusal("repair_elsewhere", rule, detail)
    if not tested:
        raise Refusal("not_tested", rule, "The protection stays until the repair has been tested.")
    if failed := next((test for test in report.failed_tests.all() if not test.made_good_by_id), None):
        detail = f"Record a repeat of test {failed.id} that passes. {failed.title}: {failed.detail}"
        raise Refusal("retest_needed", f"49 CFR {failed.section}", detail)
