"""Entering an authority that was issued on paper. One still in effect passes the same checks as any other."""

from dataclasses import asdict, replace

from authorities import drafts, planning
from authorities.drafts import Draft
from authorities.models import Authority, State
from authorities.planning import Plan
from authorities.services import frame, issuing, reading, statements
from bulletins import services as bulletins
from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import paper as rules
from rulebook import times, wording
from rulebook.errors import BadInput, Refusal
from rulebook.paper import Paper


def enter(*, draft: Draft, paper: Paper, dispatcher: Employee) -> Authority:
    with writing(
        lambda territory: drafts.subdivision_ids(territory, draft.limits), actor=dispatcher, refused="authority.refused"
    ) as write:
        write.require_desk(every=True)
        write.attempt, write.request = f"The late entry of P{paper.number}", asdict(draft) | {"paper": asdict(paper)}
        rules.check(paper, now=write.now)
        if draft.voids is not None or draft.electronic:
            detail = "A late entry is not sent, and voids nothing. Enter it, then release the authority that it voided."
            raise BadInput("electronic" if draft.electronic else "voids", detail)
        statements.require_no_hazards(draft.statements)
        holder, use = planning.resolve(write.territory, draft)
        write.holder = holder.name
        if Authority.objects.filter(holder=holder, paper_number=paper.number, ok_at=paper.ok_at).exists():
            raise Refusal("already_entered", "14.9", f"P{paper.number} to {holder.title} has been entered already.")
        if paper.released_at:
            return _as_history(write, draft, Plan(holder, use, None, [], [], [], []), paper)
        return _in_effect(write, draft, planning.plan(write.territory, draft, now=paper.ok_at), paper)


def _in_effect(write: Write, draft: Draft, planned: Plan, paper: Paper) -> Authority:
    # Nobody knows which restrictions were written on the paper, so each is told again instead of being listed.
    unlisted = replace(planned, bulletin_lines=[], items=wording.followers(planned.allowed))
    authority = _create(write, draft, unlisted, paper)
    issuing.announce(write, authority, draft, planned, "entered_late", _opening(authority, paper))
    bulletins.tell_of(write, planned.holder, planned.bulletin_lines, authority_id=authority.pk)
    for item in planned.items:
        if item.topic != "bulletins" and item not in unlisted.items:
            notices.tell(write, planned.holder, kind=item.topic, text=item.text, authority_id=authority.pk)
    return authority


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
