from dataclasses import replace

from desk.board.sheet import Attention, Sheet, Urgency
from rulebook import times
from rulebook.signals.trouble import FRA_WARNING_AHEAD, DutyKind, TroubleKind
from signaling import selectors
from signaling.models import Duty, Trouble
from signaling.records import SignalReportRecord


def add(sheet: Sheet) -> None:
    reports = list(selectors.outstanding(sheet.subdivision_ids))
    sheet.records["signal_reports"] = SignalReportRecord(reports, many=True).data
    _name_marks(sheet, reports)
    for report in reports:
        federal = [duty for duty in report.open_duties if duty.kind == DutyKind.FRA_REPORT]
        if at_once := [duty for duty in report.open_duties if duty not in federal]:
            _add_duties(sheet, report, at_once)
        for duty in federal:
            _add_federal_report(sheet, report, duty)
        failed = report.failed_tests.all()
        if failed and not report.closed_at and all(test.made_good_by_id for test in failed):
            text = f"{report.title}. The protection stays until the repair is recorded."
            key, title = f"retested:{report.subject}", "Passed its retest"
            sheet.attention.append(Attention(key, Urgency.ROUTINE, title, text, report.reported_at, report.subject))


def _name_marks(sheet: Sheet, reports: list[Trouble]) -> None:
    """The bulletin is already drawn. It gains the kind of trouble and the signals to hold."""
    by_bulletin = {report.bulletin_id: report for report in reports}
    by_line = {line["subject"]: by_bulletin.get(line["bulletin"]) for line in sheet.records["bulletin_lines"]}
    for index, mark in enumerate(sheet.marks):
        if report := by_line.get(mark.key):
            what = report.title if report.about.startswith("train:") else TroubleKind(report.kind).label
            sheet.marks[index] = replace(mark, label=f"{what} · {mark.label}", signals=report.held_signals)


def _add_duties(sheet: Sheet, report: Trouble, duties: list[Duty]) -> None:
    late = sheet.passed(duties[0].due_at)
    unprotected = any(DutyKind(duty.kind).protects for duty in duties)
    news = not report.taken_at_desk and not any(duty.done_at for duty in report.duties.all())
    urgency = Urgency.ALARM if news or (late and unprotected) else Urgency.PROMPT
    # Lateness is in the key, so that it sounds again though the first alarm was silenced.
    key, text = f"duties:{report.subject}{':late' * late}", " ".join(duty.text for duty in duties)
    sheet.attention.append(Attention(key, urgency, report.title, text, report.reported_at, report.subject))


def _add_federal_report(sheet: Sheet, report: Trouble, duty: Duty) -> None:
    stages = (
        (duty.due_at, Urgency.ALARM, "Signal failure report overdue"),
        (duty.due_at - FRA_WARNING_AHEAD, Urgency.PROMPT, "Signal failure report due soon"),
        (report.reported_at, Urgency.ROUTINE, "Signal failure report"),
    )
    _, urgency, title = next((stage for stage in stages if sheet.passed(stage[0])), stages[-1])
    text = f"{report.title}. {duty.text} Due by {times.written(duty.due_at, report.subdivision.time_zone)}."
    sheet.attention.append(Attention(duty.subject, urgency, title, text, report.reported_at, report.subject))
