from dataclasses import replace

from crossings import selectors
from crossings.models import Duty, Malfunction
from crossings.records import MalfunctionRecord
from desk.board.sheet import Attention, Sheet, Urgency
from railroad.models import Employee
from rulebook import crossing_duties, times
from rulebook.crossing_duties import Task
from rulebook.malfunctions import Kind


def add(sheet: Sheet) -> None:
    reports = list(selectors.outstanding(sheet.subdivision_ids))
    sheet.records["malfunctions"] = MalfunctionRecord(reports, many=True).data
    _name_marks(sheet, reports)
    _add_doubts(sheet, reports)
    for report in reports:
        waiting = [duty for duty in report.duties.all() if not duty.closed_at]
        if at_once := [duty for duty in waiting if not duty.due_at]:
            _add_calls_to_make(sheet, report, at_once)
        for duty in waiting:
            _add_federal_report(sheet, report, duty)
        if selectors.is_outdated(report):
            text = f"{report.place}: bulletin {report.bulletin_id} was written before the railroad changed tables."
            key, title = f"outdated:{report.subject}", "Reissue a crossing bulletin"
            sheet.attention.append(Attention(key, Urgency.PROMPT, title, text, report.received_at, report.subject))


def _name_marks(sheet: Sheet, reports: list[Malfunction]) -> None:
    """The bulletin is already drawn. Its label gains the crossing's name."""
    highways = {report.bulletin_id: report.highway for report in reports}
    lines = sheet.records["bulletin_lines"]
    named = {line["subject"]: highways[line["bulletin"]] for line in lines if line["bulletin"] in highways}
    for index, mark in enumerate(sheet.marks):
        if mark.key in named:
            sheet.marks[index] = replace(mark, label=f"✕ {named[mark.key] or 'Crossing'} · {mark.label}")


def _add_doubts(sheet: Sheet, reports: list[Malfunction]) -> None:
    """One item for each, however many of its reports are on this desk."""
    still_open = [report for report in reversed(reports) if not report.closed_at]
    waiting = {doubt: report for report in still_open for doubt in report.doubts if not doubt.settled_at}
    for doubt, report in waiting.items():
        text, key = f"{doubt.text} It is protected wherever it may be until you settle it.", f"doubt:{doubt.id}"
        sheet.attention.append(Attention(key, Urgency.PROMPT, "Which crossing?", text, doubt.raised_at, report.subject))


def _add_calls_to_make(sheet: Sheet, report: Malfunction, duties: list[Duty]) -> None:
    urgency, phone = Urgency.ROUTINE, ""
    if any(duty.task == Task.POLICE for duty in duties):
        # A report that a crew sent in, or a supervisor took, is news to the desk.
        news = any(call.taken_by.role != Employee.Role.DISPATCHER for call in report.calls.all())
        urgency = Urgency.ALARM if news or report.kind == Kind.OBSTRUCTION else Urgency.PROMPT
        phone = report.crossing.police_phone if report.crossing else ""
    tasks = [f"{duty.label}{f' on {phone}' if phone and duty.task == Task.POLICE else ''}." for duty in duties]
    text, since = " ".join([f"{report.place}.", *tasks]), duties[0].opened_at
    # The kind is in the key, so that an upgrade sounds again though the first alarm was silenced.
    key = f"duties:{report.subject}:{report.kind}"
    sheet.attention.append(Attention(key, urgency, report.kind_label, text, since, report.subject))


def _add_federal_report(sheet: Sheet, report: Malfunction, duty: Duty) -> None:
    if not duty.due_at:
        return
    urgency, title = Urgency.ROUTINE, "Federal report"
    if sheet.passed(duty.due_at):
        urgency, title = Urgency.ALARM, "Federal report overdue"
    elif sheet.passed(duty.due_at - crossing_duties.WARNING_AHEAD[Task(duty.task)]):
        urgency, title = Urgency.PROMPT, "Federal report due soon"
    text = f"{report.place}. {duty.label} by {times.written(duty.due_at, report.subdivision.time_zone)}."
    sheet.attention.append(Attention(duty.subject, urgency, title, text, duty.opened_at, report.subject))
