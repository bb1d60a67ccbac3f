"""What waits between dispatchers: a transfer of this desk, and requests for a countersignature or for consent."""

from desk.board.sheet import Attention, Sheet, Urgency
from desk.transfer.records import ApprovalRecord
from railroad import approvals
from railroad.models import Approval, Desk, Transfer


def add(sheet: Sheet) -> None:
    desk = Desk.objects.filter(subdivisions__in=sheet.subdivision_ids).select_related("dispatcher").first()
    if desk:
        _transfer(sheet, desk)
    found = [each for each in approvals.current(sheet.now) if desk and _concerns(each, desk, sheet)]
    sheet.records["approvals"] = [
        record | {"for_this_desk": bool(desk and desk.dispatcher and approval.is_for(desk.dispatcher))}
        for approval, record in zip(found, ApprovalRecord(found, many=True).data, strict=True)
    ]
    for approval in found:
        sheet.passed(approval.lapses_at)
        subject = f"approval:{approval.id}"
        title, since = f"{approval.kind.capitalize()} {approval.state}", approval.requested_at
        sheet.attention.append(Attention(subject, Urgency.PROMPT, title, _progress(approval), since, subject))


def _transfer(sheet: Sheet, desk: Desk) -> None:
    for each in desk.transfers.filter(closed_at=None).select_related("incoming").defer("offered_items"):
        if each.state == Transfer.State.OFFERED:
            title, text = "Desk offered", f"{each.incoming.name} has still to accept it."
        else:
            title, text = "Desk reassigned", f"{each.incoming.name} has still to read and accept its list."
        sheet.attention.append(Attention(each.subject, Urgency.PROMPT, title, text, each.offered_at, each.subject))


def _concerns(approval: Approval, desk: Desk, sheet: Sheet) -> bool:
    """It shows where it was asked for until it is done with, and to whoever can answer it until it is answered."""
    if approval.requested_by == desk.dispatcher:
        return bool(set(approval.subdivision_ids) & set(sheet.subdivision_ids))
    asked_here = approval.desk in (None, desk) and desk.dispatcher is not None and approval.is_for(desk.dispatcher)
    return asked_here and approval.state == Approval.State.REQUESTED


def _progress(approval: Approval) -> str:
    asker, by = approval.requested_by.name, approval.answered_by.name if approval.answered_by else ""
    if approval.state == Approval.State.GIVEN:
        return f"By {by}. Nothing is done until {asker} sends it again. {approval.text}"
    if approval.state == Approval.State.DECLINED:
        return f"{by}: {approval.reason.rstrip('.')}. {approval.text}"
    whom = f"the {approval.desk.name} desk" if approval.desk else "a qualified dispatcher"
    return f"{asker} asks {whom}. {approval.text}"
