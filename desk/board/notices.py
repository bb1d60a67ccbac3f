from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby
from operator import attrgetter

from desk.board.sheet import Attention, Sheet, Urgency
from notices import selectors
from notices.api import NoticeRecord
from notices.models import OPEN, Notice
from notices.services import ESCALATION
from occupants import selectors as occupants
from rulebook import footprint, names
from rulebook.need_to_know import Danger

_TITLES = {
    "bulletin": "New bulletin",
    "bulletin_void": "Bulletin void",
    "follower": "Followed",
    "half_issued": "Left half-issued",
    "time_limit": "Time limit near",
    "overlap": "Another on their track",
    "cleared": "Another is clear",
}
_URGENCY = {
    "overdue": Urgency.ALARM,
    "paper_breach": Urgency.ALARM,
    "all_clear": Urgency.ROUTINE,
    "bulletin_void": Urgency.ROUTINE,
    "cleared": Urgency.ROUTINE,
    "request_answered": Urgency.ROUTINE,
}


def add(sheet: Sheet) -> None:
    """One item for each occupant, with all that it has yet to be told, to be read out in one radio call."""
    found = list(selectors.notices().filter(OPEN, subdivision__in=sheet.subdivision_ids).exclude(kind=ESCALATION))
    dangers = occupants.dangers(found)
    found = occupants.most_dangerous_first(found, dangers)
    sheet.records["notices"] = [
        NoticeRecord.of(each) | {"danger": Danger(dangers[each.id][0]).name.lower() if each.id in dangers else None}
        for each in found
    ]
    untold: dict[int, list[Notice]] = defaultdict(list)
    for notice in found:
        untold[notice.holder_id].append(notice)
    sheet.records["untold"] = [{"id": id, "notices": [each.id for each in own]} for id, own in untold.items()]
    next_along = _only_next_along(sheet)
    # A train takes longest to stop, so of those told at one moment it is first.
    for holder_id, own in sorted(untold.items(), key=lambda each: not each[1][0].holder.is_train):
        first, subject = own[0], f"untold:{holder_id}"
        what = _TITLES.get(first.kind, first.kind.replace("_", " ")).lower()
        more = f" and {len(own) - 1} more" if len(own) > 1 else ""
        late = ", escalated" if any(each.escalated_at for each in own) else ""
        urgency = min(_urgency(each, dangers) for each in own)
        text, since = "\n".join(each.text for each in own), min(each.raised_at for each in own)
        danger = Danger(dangers[first.id][0]) if first.id in dangers else Danger.INFORMATION
        danger = Danger.STOP if holder_id in next_along else danger
        title = f"Tell {first.holder.title}: {what}{more}{late}"
        sheet.attention.append(Attention(subject, urgency, title, text, since, subject, danger))
    _failing_channels(sheet)


def _only_next_along(sheet: Sheet) -> set[int]:
    """Those who have yet to hear of an emergency that is not on their own track. Whoever is on it is told first."""
    found = set()
    for each in sheet.occupants:
        untold = [need for need in each.needs if need.danger == Danger.EMERGENCY and not need.acknowledged_at]
        theirs = [span for presence in each.presences for span in presence.spans]
        if untold and not any(footprint.reached(sheet.territory, need.track, theirs) for need in untold):
            found.add(each.holder.id)
    return found


def _urgency(notice: Notice, dangers: Mapping[int, tuple[int, int]]) -> Urgency:
    if notice.id in dangers and dangers[notice.id][0] == Danger.EMERGENCY:
        return Urgency.EMERGENCY
    urgency = _URGENCY.get(notice.kind, Urgency.PROMPT)
    return min(urgency, Urgency.ALARM) if notice.escalated_at else urgency


def _failing_channels(sheet: Sheet) -> None:
    for channel, found in groupby(selectors.failing_addresses(), attrgetter("channel")):
        failed = list(found)
        to = names.listed([each.address for each in failed if each.address])
        text = f"{channel.name} is not taking messages{f' for {to}' if to else ''}. Do not count on its copies."
        subject, since = f"channel:{channel.id}", min(each.created_at for each in failed)
        sheet.attention.append(Attention(subject, Urgency.ROUTINE, "Delivery failing", text, since, subject))
