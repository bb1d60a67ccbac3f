"""Entering an authority that was issued on paper. It is a fact: whatever rule it broke, it holds its track."""

from dataclasses import asdict, replace

from django.db import transaction

from authorities import lineage, paper_reading, planning, replacing, selectors, stored
from authorities.drafts import Draft
from authorities.models import Authority, State
from authorities.planning import Plan
from authorities.services import breaches, frame, issuing, paper_switches, paper_voids, reading, statements
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import names, times, wording
from rulebook import paper as rules
from rulebook.errors import BadInput, Refusal
from rulebook.paper import Paper
from rulebook.territory import Territory
from rulebook.uses import Use


def enter(*, draft: Draft, paper: Paper, dispatcher: Employee) -> Authority:
    """From the dispatcher of any desk that it is on. It has been given already, so no other desk's consent is asked."""
    old = selectors.authorities().filter(pk=draft.voids)

    def where(territory: Territory) -> list[int]:
        voided = [each for one in old.all() for each in lineage.voided_with(one)]
        return paper_reading.subdivision_ids(territory, draft) + [on for each in voided for on in each.subdivision_ids]

    with writing(where, actor=dispatcher, refused="authority.refused") as write:
        write.require_desk()
        write.attempt, write.request = f"The late entry of P{paper.number}", asdict(draft) | {"paper": asdict(paper)}
        rules.check(paper, now=write.now)
        if draft.electronic:
            raise BadInput("electronic", "A late entry is not sent.")
        holder, use, _ = paper_reading.resolve(write.territory, draft)
        write.holder = holder.name
        _require_new(holder, use, paper)
        return _enter(write, draft, paper, holder, use, old.first())


def _require_new(holder: Holder, use: Use, paper: Paper) -> None:
    """The same paper may be entered again only for track that was missed the first time."""
    entered = Authority.objects.filter(holder=holder, paper_number=paper.number, ok_at=paper.ok_at)
    held = [limit.span for each in entered for limit in stored.load_limits(each.issued_limits)]
    if not any(span.without(held) for span in use.spans):
        raise Refusal("already_entered", "14.9", f"P{paper.number} to {holder.title} has been entered already.")


def _enter(write: Write, draft: Draft, paper: Paper, holder: Holder, use: Use, old: Authority | None) -> Authority:
    standing = old if old and not old.ended_at else None
    obstacle = standing and paper_voids.obstacle(write, standing, holder, use, draft, paper)
    voided = None if obstacle else standing
    relieved = voided if voided and voided.occupant != holder else None
    planned = planning.as_given(write.territory, draft, at=paper.ok_at, relieves=relieved)
    if voided:
        said = replacing.items(write.territory, voided, use, relief=bool(relieved), now=paper.ok_at, zone=write.zone)
        planned = replace(planned, items=said, replaces=voided)
    elif old:
        void = wording.void(old.title, issued_at=old.ok_at or old.issued_at, now=paper.ok_at, zone=write.zone)
        planned = replace(planned, items=[void], replaces=old if old.ended_at and old.holder == holder else None)
    if paper.released_at:
        planned = replace(planned, allowed=[])
    authority = _create(write, draft, planned, paper, relief=relieved is not None)
    if paper.released_at:
        _as_history(write, authority, planned, paper, voided)
    else:
        issuing.announce(write, authority, draft, planned, "entered_late", _opening(authority, paper))
        if voided:
            reading.take_over(write, voided, authority)
        _tell_other_desks(write, authority)
    if relieved and not holder.is_train:
        text = f"{authority.title} to {holder.title}, given on paper, relieves you. {relieved.title} is void."
        notices.tell(write, relieved.holder, kind="paper_relief", text=text, subject=relieved.subject, escalates=False)
    if standing and obstacle:
        paper_voids.keep_held(write, standing, authority, obstacle)
    # What its statements say is wrong with the track is a fact too, whatever became of the void.
    reporting = old if old and old.holder == holder else authority
    reports = [] if voided else statements.hazard_reports(write, reporting, draft.statements)
    if paper.released_at:
        reports += paper_switches.reports(write, authority, draft.statements, are_recorded=bool(voided))
    unrecorded = paper_reading.noted(*map(transaction.atomic(), reports))
    if draft.voids is not None and old is None:
        unrecorded.append(Refusal("wrong_form", "14.11", f"There is no authority with id {draft.voids} to void."))
    if not paper.released_at:
        breaches.alarm(write, authority, planned, unrecorded)
    elif why := " ".join(each.detail for each in unrecorded):
        text = f"Part of {names.mid_sentence(authority.title)} was not recorded. {why} Call the dispatcher."
        notices.tell(write, holder, kind=breaches.KIND, text=text, subject=authority.subject)
    return authority


def _tell_other_desks(write: Write, authority: Authority) -> None:
    """Each finds in its queue that someone is on its track, and is to make contact."""
    assert write.actor
    others = {
        desk: on
        for on in authority.subdivision_ids
        for desk, keeper in railroad.dispatchers_of([on]).items()
        if keeper != write.actor.id
    }
    for desk, on in others.items():
        text = (
            f"{authority.title}, given on paper, was entered by {write.actor.name} without the word of the {desk} "
            f"desk, whose track it holds: {authority.summary}. Say where you are."
        )
        notices.tell(
            write.on(on),
            authority.holder,
            kind="paper_other_desk",
            text=text,
            subject=authority.subject,
            authority_id=authority.pk,
        )


def _as_history(write: Write, authority: Authority, planned: Plan, paper: Paper, voided: Authority | None) -> None:
    assert paper.released_at
    released = times.stamp(paper.released_at, authority.time_zone)
    frame.record(
        write,
        authority,
        "entered_late",
        f"{_opening(authority, paper)}, and released {released}: {authority.summary}.",
        lines=[line["text"] for line in authority.lines],
        freed=[write.territory.labelled(span) for span in planned.use.spans],
        breaches=[each.detail for each in planned.breaches],
    )
    for each in lineage.released_with(voided) if voided else []:
        summary = (
            f"{each.title} of {each.holder_name} is void, replaced on paper by {names.mid_sentence(authority.title)}."
        )
        frame.end(write, each, State.VOIDED, summary, replaced_by=authority.pk)


def _create(write: Write, draft: Draft, planned: Plan, paper: Paper, *, relief: bool) -> Authority:
    authority = issuing.create(write, draft, planned, relief=relief, paper=paper)
    authority.handed_over_at = paper.ok_at if relief else None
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
