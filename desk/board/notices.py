from django.db.models import Count, Min

from desk.board.sheet import Attention, Sheet, Urgency
from notices import selectors
from notices.api import NoticeRecord
from notices.models import OPEN
from notices.services import ESCALATION

_TITLES = {
    "bulletin": "New bulletin",
    "bulletin_void": "Bulletin void",
    "follower": "Followed",
    "half_issued": "Left half-issued",
    "time_limit": "Time limit near",
}
_URGENCY = {
    "overrun": Urgency.EMERGENCY,
    "overdue": Urgency.ALARM,
    "bulletin_void": Urgency.ROUTINE,
    "request_answered": Urgency.ROUTINE,
}


def add(sheet: Sheet) -> None:
    found = list(selectors.notices().filter(OPEN, subdivision__in=sheet.subdivision_ids).exclude(kind=ESCALATION))
    sheet.records["notices"] = NoticeRecord(found, many=True).data
    for notice in found:
        urgency = _URGENCY.get(notice.kind, Urgency.PROMPT)
        if notice.escalated_at:
            urgency = min(urgency, Urgency.ALARM)
        what = _TITLES.get(notice.kind, notice.kind.replace("_", " ").capitalize())
        title = f"Tell {notice.holder.title}: {what.lower()}{', escalated' if notice.escalated_at else ''}"
        subject = f"notice:{notice.id}"
        sheet.attention.append(Attention(subject, urgency, title, notice.text, notice.raised_at, subject))
    for each in (
        selectors.failing().values("channel", "channel__name").annotate(count=Count("id"), since=Min("created_at"))
    ):
        text = f"{each['channel__name']} is not taking messages. {each['count']} waiting; they are being retried."
        subject = f"channel:{each['channel']}"
        sheet.attention.append(Attention(subject, Urgency.ROUTINE, "Delivery failing", text, each["since"], subject))
