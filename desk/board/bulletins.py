from datetime import datetime

from bulletins import requests, selectors
from bulletins.models import FormBRequest, Line
from bulletins.records import BulletinLine, FormBRequestRecord
from desk import marks
from desk.board.sheet import Attention, Sheet, Urgency
from rulebook import restrictions
from rulebook.restrictions import Form


def add(sheet: Sheet) -> None:
    live = selectors.lines().filter(voided_at=None, bulletin__subdivision__in=sheet.subdivision_ids)
    found = list(selectors.with_details(live))
    sheet.records["bulletin_lines"] = [
        record | _for_comparison(sheet, line)
        for line, record in zip(found, BulletinLine(found, many=True).data, strict=True)
    ]
    for line in found:
        _add_line(sheet, line)
    asked = FormBRequest.objects.filter(state=FormBRequest.State.REQUESTED, subdivision__in=sheet.subdivision_ids)
    sheet.records["form_b_requests"] = []
    for request in asked.select_related("foreman__employee", "subdivision"):
        obstacle = requests.obstacle(sheet.territory, request, now=sheet.now)
        sheet.passed(datetime.fromisoformat(request.periods[-1][1]))
        prefilled = {"from": request.from_mp, "to": request.to_mp, "obstacle": obstacle}
        sheet.records["form_b_requests"].append(FormBRequestRecord(request).data | prefilled)
        late = f" Late: {request.late_reason}" if request.late_reason else ""
        verdict = f"Cannot be approved as asked. {obstacle}" if obstacle else "No conflict."
        text, subject = f"{request.foreman.title}: {request.summary} {verdict}{late}", f"form_b_request:{request.id}"
        sheet.attention.append(
            Attention(subject, Urgency.ROUTINE, "Form B request", text, request.requested_at, subject)
        )


def _for_comparison(sheet: Sheet, line: Line) -> dict[str, object]:
    is_form_b = line.bulletin.form == Form.B
    dual_control, crossovers = restrictions.switches_to_secure(
        sheet.territory, line.restriction.spans if is_form_b else ()
    )
    return {
        "subject": line.subject,
        "dual_control": [switch.name for switch in dual_control],
        "crossovers": [switch.name for switch in crossovers],
    }


def _add_line(sheet: Sheet, line: Line) -> None:
    form, begun = Form(line.bulletin.form), sheet.passed(line.starts)
    overdue = sheet.passed(line.until)
    foreman = line.foreman.title if line.foreman else ""
    mark = marks.of_line(line, overdue=overdue)
    sheet.marks.append(mark)
    if line.awaits_closing and begun and line.starts:
        text = f"{mark.detail} Its time has come. New authority over it is refused. Confirm it once the track is clear."
        key = f"close:{line.subject}"
        sheet.attention.append(Attention(key, Urgency.ALARM, "Closure not confirmed", text, line.starts, line.subject))
    elif overdue and line.until:
        urgency, title = (Urgency.ALARM, "Overdue") if foreman else (Urgency.ROUTINE, "Past its time")
        text = f"{mark.detail} It stays in force until it is voided."
        sheet.attention.append(Attention(f"overdue:{line.subject}", urgency, title, text, line.until, line.subject))
    elif form == Form.B and begun and line.starts and not line.confirmed_at:
        text = f"{foreman} has not compared {line.title.lower()}, so it protects nobody yet."
        sheet.attention.append(
            Attention(f"compare:{line.subject}", Urgency.ROUTINE, "Not compared", text, line.starts, line.subject)
        )
    if line.relief:
        stays = f"It stays with {foreman}" if foreman else "It has no foreman"
        text = f"{line.relief.title} is to take over {line.title.lower()}. {stays} until they have compared it."
        urgency = Urgency.PROMPT if line.relief_reason else Urgency.ROUTINE
        text, key = f"{text} {line.relief_reason}".strip(), f"relief:{line.subject}"
        sheet.attention.append(Attention(key, urgency, "Relief foreman", text, line.issued_at, line.subject))
