"""Entering an authority that was issued on paper. It is a fact: whatever rule it broke, it holds its track."""

from dataclasses import asdict, replace
from typing import Any

from django.db import transaction

from authorities import drafts, lineage, planning
from authorities.drafts import Draft
from authorities.models import Authority, State
from authorities.planning import Plan
from authorities.services import frame, issuing, reading, statements
from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import names, times, wording
from rulebook import paper as rules
from rulebook.errors import BadInput, Refusal
from rulebook.paper import Paper
from rulebook.territory import Territory
from rulebook.uses import Basis


def enter(*, draft: Draft, paper: Paper, dispatcher: Employee) -> Authority:
    def where(territory: Territory) -> list[int]:
        old = planning.replaced_by(draft)
        voided = lineage.voided_with(old) if old else []
        return drafts.subdivision_ids(territory, draft.limits) + [on for each in voided for on in each.subdivision_ids]

    with writing(where, actor=dispatcher, refused="authority.refused") as write:
        write.require_desk(every=True)
        write.attempt, write.request = f"The late entry of P{paper.number}", asdict(draft) | {"paper": asdict(paper)}
        rules.check(paper, now=write.now)
        if draft.electronic:
            raise BadInput("electronic", "A late entry is not sent.")
        holder, use = planning.resolve(write.territory, draft)
        old = planning.replaced_by(draft)
        if old and (old.holder != holder or paper.released_at):
            raise BadInput("voids", "Only one still in effect voids another, and of the same holder. Release that one.")
        if old is None:
            statements.require_no_hazards(draft.statements)
        write.holder = holder.name
        if Authority.objects.filter(holder=holder, paper_number=paper.number, ok_at=paper.ok_at).exists():
            raise Refusal("already_entered", "14.9", f"P{paper.number} to {holder.title} has been entered already.")
        if paper.released_at:
            return _as_history(write, draft, Plan(holder, use, None, [], [], [], []), paper)
        return _in_effect(write, draft, planning.as_given(write.territory, draft, at=paper.ok_at), paper, old)


def _in_effect(write: Write, draft: Draft, planned: Plan, paper: Paper, old: Authority | None) -> Authority:
    obstacle = None
    if old:
        void = wording.void(old.title, issued_at=old.ok_at or old.issued_at, now=paper.ok_at, zone=write.zone)
        obstacle = None if old.ended_at else _give_up(write, old, draft, planned)
        planned = replace(planned, items=[*planned.items, void], replaces=None if obstacle else old)
    authority = _create(write, draft, planned, paper)
    issuing.announce(write, authority, draft, planned, "entered_late", _opening(authority, paper))
    if old and obstacle:
        text = f"{old.title}, which {authority.title.lower()} voids, still holds its track. {obstacle} Then release it."
        notices.tell(write, old.holder, kind="void_incomplete", text=text, subject=old.subject, authority_id=old.pk)
    elif old and not old.ended_at:
        reading.take_over(write, old, authority)
    _alarm(write, authority, planned)
    return authority


def _give_up(write: Write, old: Authority, draft: Draft, planned: Plan) -> str | None:
    """The paper is a fact, but track is freed only on the holder's statements. Returns what is lacking, if anything."""
    statements.keep_hazards(write, old, draft.statements)
    removals = len(write.removals)
    try:
        with transaction.atomic():
            planning.check_replaceable(old, planned.use, relief=False)
            statements.on_replacement(
                write, old, planned.use, draft.location, draft.statements, track=draft.location_track
            )
    except Refusal as refusal:
        del write.removals[removals:]
        write.keep_the_facts()
        return refusal.detail
    return None


def _alarm(write: Write, authority: Authority, planned: Plan) -> None:
    """Both sides of a lap are told by the frame. This is for the supervisors, and for any other rule that it broke."""
    lapped = dict.fromkeys(each.other.holder.title for each in planned.allowed if each.basis == Basis.LAP)
    wrongs = [f"It laps the limits of {names.listed(lapped)}."] if lapped else []
    wrongs += [each.detail for each in planned.breaches]
    if not wrongs:
        return
    text = f"{authority.title} to {authority.holder_name}, given on paper, breaks a rule. {' '.join(wrongs)}"
    frame.record(write, authority, "breach_entered", text, rules=[each.rule for each in planned.breaches])
    notices.tell_supervisors(write, text=text, subject=authority.subject, authority_id=authority.pk)
    if planned.breaches:
        about: dict[str, Any] = {"subject": authority.subject, "authority_id": authority.pk}
        notices.tell(
            write, authority.holder, kind="paper_breach", text=f"{text} Stop, and call the dispatcher.", **about
        )


def _as_history(write: Write, draft: Draft, planned: Plan, paper: Paper) -> Authority:
    authority = _create(write, draft, planned, paper)
    assert paper.released_at
    released = times.stamp(paper.released_at, authority.time_zone)
    frame.record(
        write,
        authority,
        "entered_late",
        f"{_opening(authority, paper)}, and released {released}: {authority.summary}.",
        lines=[line["text"] for line in authority.lines],
        freed=[write.territory.labelled(span) for span in planned.use.spans],
    )
    return authority


def _create(write: Write, draft: Draft, planned: Plan, paper: Paper) -> Authority:
    authority = issuing.create(write, draft, planned, paper=paper)
    reading.set_ok(authority, at=paper.ok_at, initials=paper.initials)
    authority.state, authority.acknowledged_at = State.IN_EFFECT, paper.ok_at
    if paper.released_at:
        authority.state, authority.ended_at, authority.paper_released_at = State.RELEASED, write.now, paper.released_at
    authority.save()
    return authority


def _opening(authority: Authority, paper: Paper) -> str:
    when = times.stamp(paper.ok_at, authority.time_zone)
    return (
        f"Late entry. {authority.title} was issued on paper to {authority.holder_name}, OK {when} by {paper.initials}"
    )
