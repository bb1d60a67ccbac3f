from authorities import prompts, selectors
from authorities.api.records import AuthorityRecord
from authorities.models import HALF_ISSUED, Authority, State
from desk.board.sheet import Attention, Sheet, Urgency
from desk.diagram import Mark, drawn_limits
from rulebook import times
from rulebook.uses import Kind

_SHORT = {Kind.TRACK_WARRANT: "TW", Kind.TRACK_AND_TIME: "T&T", Kind.FOUL_TIME: "FT"}
_NEXT = {State.ISSUED: "to be read and repeated", State.REPEATED: "needs its OK", State.OK_GIVEN: "OK not acknowledged"}


def add(sheet: Sheet) -> None:
    live = selectors.authorities().filter(ended_at=None, subdivision_ids__overlap=sheet.subdivision_ids)
    found = list(selectors.with_details(live).order_by("number"))
    sheet.records["authorities"] = [
        record | prompts.for_release(sheet.territory, authority.use)
        for authority, record in zip(found, AuthorityRecord(found, many=True).data, strict=True)
    ]
    for authority in found:
        overdue, name = sheet.passed(authority.until), f"{authority.holder_name}, {authority.title.lower()}"
        tone = "alarm" if overdue else "pending" if authority.state in HALF_ISSUED else "effect"
        state = {"alarm": " · overdue", "pending": " · not in effect"}.get(tone, "")
        label = f"{authority.holder_name} · {_SHORT[Kind(authority.kind)]} {authority.number}{state}"
        spans = drawn_limits(authority.use.limits)
        sheet.marks.append(Mark(authority.subject, "hold", tone, label, f"{name}: {authority.summary}", spans))
        if overdue and authority.until:
            since = times.written(authority.until, authority.time_zone, today=sheet.now)
            text = f"{name}, since {since}. Protection continues."
            key = f"overdue:{authority.subject}"
            sheet.attention.append(Attention(key, Urgency.ALARM, "Overdue", text, authority.until, authority.subject))
        if authority.state in HALF_ISSUED:
            text, key = f"{name}: {_NEXT[State(authority.state)]}.", f"reading:{authority.subject}"
            sheet.attention.append(
                Attention(key, Urgency.PROMPT, "Not in effect", text, authority.issued_at, authority.subject)
            )
