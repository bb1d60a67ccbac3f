"""Crews' requests, checked against the track as it stands, their defect reports, and whose devices can be sent to."""

from typing import Any

from authorities import preview
from authorities.api.records import CheckRecord
from desk.board.sheet import Attention, Sheet, Urgency
from desk.typed import writing
from field import requests, selectors
from field.api.defects import DefectRecord
from field.api.requests import AuthorityRequestRecord
from field.models import AuthorityRequest
from rulebook import times
from rulebook.errors import BadInput, Refusal


def add(sheet: Sheet) -> None:
    waiting = selectors.requests().filter(state=AuthorityRequest.State.REQUESTED)
    here = waiting.filter(subdivision_ids__overlap=sheet.subdivision_ids).order_by("id")
    sheet.records["authority_requests"] = [_request(sheet, request) for request in here]
    sheet.records["devices"] = selectors.reachable(sheet.now)
    defects = list(selectors.defects().filter(reviewed_at=None, subdivision__in=sheet.subdivision_ids))
    sheet.records["defects"] = DefectRecord(defects, many=True).data
    for defect in defects:
        found = times.written(defect.found_at, defect.subdivision.time_zone, today=sheet.now)
        guard = f"Bulletin {defect.bulletin_id} protects it." if defect.bulletin_id else "Nothing protects it yet."
        text = f"{defect.subdivision.name}, {defect.summary.rstrip('.')}. Found by {defect.reported_by.title}"
        urgency = Urgency.PROMPT if defect.bulletin_id else Urgency.ALARM
        sheet.attention.append(
            Attention(
                defect.subject, urgency, "Defect", f"{text} at {found}. {guard}", defect.reported_at, defect.subject
            )
        )


def _request(sheet: Sheet, request: AuthorityRequest) -> dict[str, Any]:
    record = dict(AuthorityRequestRecord(request).data) | {"check": None, "line": ""}
    try:
        draft = requests.draft_of(sheet.territory, request)
        record["asked"] = requests.as_it_stands(sheet.territory, request)
        record["line"] = writing.line(sheet.territory, draft, now=sheet.now, on_screen="")
        sheet.passed(draft.until)
        checked = preview.preview(draft)
        record["check"] = CheckRecord(checked).data
        verdict = f"Cannot be granted as asked. {checked.error.detail}" if checked.error else "No conflict."
    except (BadInput, Refusal) as error:
        verdict = f"Cannot be granted as asked. {error.detail}"
    parts = (f"{request.holder.title}, at {request.location}: {request.summary}", request.remarks, verdict)
    text = " ".join(each if each.endswith((".", "?", "!")) else f"{each}." for each in parts if each)
    sheet.attention.append(
        Attention(request.subject, Urgency.PROMPT, "Request", text, request.requested_at, request.subject)
    )
    return record
