"""A paper authority that broke a rule: who is alarmed, and when the danger is over."""

from collections.abc import Sequence

from authorities import paper_reading, selectors
from authorities.models import Authority, Hazard
from authorities.planning import Plan
from authorities.services import frame, hazards
from claims import selectors as claims
from notices import services as notices
from railroad.writes import Write
from rulebook import footprint, names
from rulebook.errors import Refusal
from rulebook.uses import Basis

KIND = Hazard.Kind.PAPER_BREACH


def alarm(write: Write, authority: Authority, planned: Plan, more: Sequence[Refusal] = ()) -> None:
    """The frame tells both sides of a lap, and everyone on track that has been intruded on."""
    intrusions = paper_reading.intrusions(
        write.territory, planned.use, at=authority.ok_at or write.now, until=authority.until
    )
    flaws = [*planned.breaches, *more]
    broken = [*(each.refusal for each in intrusions), *flaws]
    lapped = dict.fromkeys(each.other.holder.title for each in planned.allowed if each.basis == Basis.LAP)
    wrongs = [f"It laps the limits of {names.listed(lapped)}."] if lapped else []
    wrongs += [each.detail for each in broken]
    if not wrongs:
        return
    opening = f"{authority.title} to {authority.holder_name}, given on paper, breaks a rule."
    text = f"{opening} {' '.join(wrongs)}"
    frame.record(write, authority, "breach_entered", text, rules=[each.rule for each in broken])
    notices.tell_supervisors(write, text=text, subject=authority.subject, authority_id=authority.pk)
    if broken:
        said = f"{text} Stop, and call the dispatcher."
        notices.tell(
            write, authority.holder, kind=KIND, text=said, subject=authority.subject, authority_id=authority.pk
        )
    if flaws:
        note(authority, f"{opening} {' '.join(each.detail for each in flaws)}")
    for each in intrusions:
        where = names.listed(map(write.territory.describe, each.spans))
        text = (
            f"Danger. {authority.holder_name} may be on {where}, under {names.mid_sentence(authority.title)}, "
            f"given on paper. {each.refusal.detail.removeprefix('Emergency. ')} "
            "Get clear, and do not rely on that protection."
        )
        there = write.on(each.spans[0].subdivision_id)
        hazards.record(there, KIND, each.spans, text, by=authority.holder, answerable=authority)


def note(authority: Authority, text: str) -> None:
    """The desk keeps it in its queue for as long as the authority holds track."""
    authority.breaches = [*authority.breaches, text]
    authority.save(update_fields=["breaches"])


def end_those_over(write: Write) -> None:
    """Before each commit. An intrusion is over once its track is given up, or what it intruded on has ended."""
    if write.touched_claims <= write.new_claims:
        return
    locked = write.territory.with_neighbours(write.subdivision_ids)
    for hazard in selectors.hazards().filter(kind=KIND, cleared_at=None, subdivision__in=locked).order_by("pk"):
        authority, spans = hazard.answerable, claims.track_of([hazard.pk])[hazard.pk][1]
        assert authority
        now = (
            []
            if authority.ended_at
            else paper_reading.intrusions(write.territory, authority.use, at=write.now, until=authority.until)
        )
        if not any(footprint.overlap(write.territory, spans, each.spans) or each.spans == spans for each in now):
            there, removals = write.on(hazard.subdivision_id), len(write.removals)
            text = f"This no longer applies: {hazard.text}"
            hazards.end(there, hazard, by=None)
            there.record("hazard.cleared", text, subject=hazard.subject, holder=hazard.reported_by.name, kind=KIND)
            hazards.tell_those_told(there, hazard, "all_clear", text, but=[hazard.reported_by_id])
            del write.removals[removals:]  # What ended it is what a trainee needs a countersignature for.
