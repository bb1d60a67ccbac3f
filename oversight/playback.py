"""One subdivision at a past moment: what stood on it, who had the desk, and what each holder had been told."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from audit import clock
from audit import selectors as journal
from audit.models import Entry
from audit.search import Search, concerning
from authorities.models import Authority
from occupants import selectors as occupants
from occupants.models import Need
from oversight import paper, standing
from oversight.standing import Standing
from railroad import territory
from railroad.models import Subdivision
from rulebook import windows
from rulebook.errors import BadInput
from trainsheet import dispatchers

RECENT = 12
_WORD = Q(event__startswith="notice.") | Q(event__in=["bulletin.instructed", "bulletin_order.issued"])


@dataclass(frozen=True)
class Account:
    """One use of track, its wording, and what passed between the desk and its holder up to that moment."""

    use: Standing
    lines: list[str]
    entries: list[Entry]
    needs: Sequence[Need] = ()  # What those under it had to know, and who had acknowledged each by then.


@dataclass(frozen=True)
class Playback:
    subdivision: str
    time_zone: str
    at: datetime
    sequence: int
    previous: int | None
    next: int | None
    dispatcher: str | None
    recent: list[Entry]
    in_force: list[Standing]
    point: dict[str, object] | None
    accounts: list[Account]
    on_paper: list[dict[str, str]]


def play(
    *, subdivision: str, at: datetime | None = None, sequence: int | None = None, point: str = "", key: str = ""
) -> Playback:
    """At a time, just after an entry, or else now. Accounts are given of whatever is at `point` or is marked `key`."""
    line = territory.current().subdivision(subdivision)
    place = windows.place(line, point, field="point") if point else None
    low, high = (place.low.position, place.high.position) if place else (line.low, line.high)
    at, sequence = _moment(at, sequence)
    here = Search().on_subdivision(line.name)
    recent = list(here.within(through=sequence).page(RECENT, newest_first=True))
    in_force = standing.after(sequence, line.id, at)
    asked = [
        each
        for each in in_force
        if each.mark.key == key or (place and any(piece.low <= high and low <= piece.high for piece in each.pieces))
    ]
    return Playback(
        subdivision=line.name,
        time_zone=line.time_zone,
        at=at,
        sequence=sequence,
        previous=next((each.sequence for each in recent if (each.sequence, each.at) != (sequence, at)), None),
        next=next(iter(here.within(after=sequence).sequences(1)), None),
        dispatcher=dispatchers.on_duty(Subdivision.objects.values_list("desk", flat=True).get(id=line.id), sequence),
        recent=recent,
        in_force=in_force,
        point={"name": place.name, "low": low, "high": high} if place else None,
        accounts=_accounts(sorted(asked, key=lambda each: each.mark.lane), sequence),
        on_paper=[
            {"subject": each.subject, "text": paper.caution(each, at)}
            for each in paper.unrecorded(line.id, low, high, at, at)
        ],
    )


def _moment(at: datetime | None, sequence: int | None) -> tuple[datetime, int]:
    if sequence is None:
        at = min(at or clock.now(), clock.now())
        return at, journal.cursor_at(at)
    if at:
        raise BadInput("sequence", "Give a time or an entry, not both.")
    if entry := Entry.objects.filter(sequence=sequence).only("at").first():
        return entry.at, sequence
    raise BadInput("sequence", f"There is no entry {sequence}.")


def _accounts(uses: list[Standing], sequence: int) -> list[Account]:
    so_far = Search().within(through=sequence)
    own = list(so_far.about({use.subject for use in uses}))
    # An entry about another line of the same bulletin is no part of this line's account.
    entries = {
        use.claim_id: [e for e in own if e.subject == use.subject and e.data.get("claim", use.claim_id) == use.claim_id]
        for use in uses
    }
    held = [(use.holder, found) for use in uses if use.holder and (found := entries[use.claim_id])]
    lanes = [lane & Q(ordinal__gt=found[0].sequence) for holder, found in held for lane in concerning(holder)]
    word = list(so_far.in_lanes(lanes).where(_WORD))
    for holder, found in held:
        told = [e for e in word if e.sequence > found[0].sequence and holder in (e.holder, e.third_party)]
        found[:] = sorted({*found, *told}, key=lambda entry: entry.sequence)
    wording = {
        each.pk: [line["text"] for line in each.lines]
        + [f"Track bulletin {line['bulletin']} line {line['line']}: {line['text']}" for line in each.bulletin_lines]
        for each in Authority.objects.filter(pk__in=entries)
    }
    needs = occupants.needs_after(sequence, entries)
    return [
        Account(
            use, wording.get(use.claim_id, []), entries[use.claim_id], [n for n in needs if use.claim_id in n.under]
        )
        for use in uses
    ]
