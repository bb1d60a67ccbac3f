from functools import partial

from authorities import lineage, prompts, selectors
from authorities.api.records import AuthorityRecord
from authorities.models import HALF_ISSUED, Authority, Note, State
from desk import marks
from desk.board.sheet import Attention, Sheet, Urgency
from rulebook import names, times, waiting

_NEXT = {State.ISSUED: "to be read and repeated", State.REPEATED: "needs its OK", State.OK_GIVEN: "OK not acknowledged"}


def add(sheet: Sheet) -> None:
    live = selectors.authorities().filter(ended_at=None, subdivision_ids__overlap=sheet.subdivision_ids)
    found = list(selectors.with_details(live).order_by("number"))
    sheet.records["authorities"] = records = []
    for authority in found:
        use, overdue = authority.use, sheet.passed(authority.until)
        name = f"{authority.holder_name}, {names.mid_sentence(authority.title)}"
        records.append(AuthorityRecord.of(authority) | prompts.for_release(sheet.territory, use))
        sheet.marks.append(marks.of_authority(authority, use.limits, overdue=overdue))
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
    _waits(sheet, found)


def _waits(sheet: Sheet, found: list[Authority]) -> None:
    followers = [each for each in found if each.terms["behind"] or each.waits_on_id]
    named = {party["id"] for each in followers for party in each.terms["behind"]}
    trains = selectors.uses_of(named | {each.waits_on_id for each in followers if each.waits_on_id})
    for authority in followers:
        passed = [note.other_id for note in vars(authority)["shown_notes"] if note.kind == Note.Kind.PASSAGE]
        in_vain = partial(waiting.in_vain, is_waiting=authority.waits_on_id is not None)
        if not any(in_vain(authority.use, trains, passed=passed)):
            continue
        # It is rare enough to be worth a few queries: the train may only have changed its engine number,
        # or have gone by under an authority that this one replaced.
        use, earlier = lineage.use_now(authority), lineage.of(authority)
        notes = Note.objects.filter(authority__in=earlier, kind=Note.Kind.PASSAGE).select_related("authority", "other")
        passed = [lineage.train_now(note.other.party, named_on=note.authority).id for note in notes]
        coming = trains if use == authority.use else trains + selectors.uses_of(each.id for each in use.terms.behind)
        if reasons := " ".join(in_vain(use, coming, passed=passed)):
            text = f"{authority.holder_name}, {names.mid_sentence(authority.title)}. {reasons} Ask what has happened."
            key, since = f"waiting:{authority.subject}", authority.issued_at
            sheet.attention.append(Attention(key, Urgency.PROMPT, "Waiting in vain", text, since, authority.subject))
