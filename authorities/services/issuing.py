"""Reserving track. It is held from now, though not in effect until the OK is acknowledged (14.9)."""

from dataclasses import asdict
from datetime import datetime, timedelta

from django.db import connection

from authorities import drafts, lineage, planning, selectors, stored
from authorities.drafts import Draft
from authorities.models import Authority, State
from authorities.planning import Plan
from authorities.services import frame, reading, statements
from authorities.services import relief as reliefs
from bulletins import services as bulletins
from claims import services as claims
from claims.models import Piece
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import names, wording
from rulebook.paper import Paper, known_as
from rulebook.territory import Territory
from rulebook.uses import Basis, meetings


def issue_authority(*, draft: Draft, dispatcher: Employee) -> Authority:
    def where(territory: Territory) -> list[int]:
        old = planning.replaced_by(draft)
        voided = lineage.voided_with(old) if old else []
        return drafts.subdivision_ids(territory, draft.limits) + [on for each in voided for on in each.subdivision_ids]

    with writing(where, actor=dispatcher, refused="authority.refused") as write:
        write.require_desk(every=True)
        holder, old = railroad.holder(draft.holder), planning.replaced_by(draft)
        asked = names.listed(
            f"{each.first} to {each.last}" if each.first else each.control_point for each in draft.limits
        )
        write.attempt, write.holder = f"{draft.kind.title_case} to {holder.title}, {asked},", holder.name
        write.request = asdict(draft)
        if old is None:
            statements.require_no_hazards(draft.statements)
        elif old.occupant == holder:
            statements.keep_hazards(write, old, draft.statements)
            statements.keep_location(write, old, draft)
        planned = planning.plan(write.territory, draft, now=write.now, holder=holder)
        if old:
            statements.on_replacement(
                write, old, planned.use, draft.location, draft.statements, track=draft.location_track
            )
        return _issue(write, draft, planned)


def relieve(
    *, authority_id: int, employee: str = "", dispatcher: Employee, until: datetime | None = None, train: str = ""
) -> Authority:
    """Issue the same authority to the next employee in charge, or to a train's new engine number."""
    with frame.on_authority(authority_id, dispatcher, "relief") as (write, old):
        write.require_desk(every=True)
        incoming = reliefs.incoming(old, employee=employee, train=train)
        reliefs.require_room(old, incoming)
        draft = relief_draft(write.territory, old, incoming, until)
        return _issue(write, draft, planning.plan(write.territory, draft, now=write.now, relief=True), relief=True)


def relief_draft(territory: Territory, old: Authority, incoming: Holder, until: datetime | None) -> Draft:
    return reliefs.draft(territory, old, incoming, until)


def _issue(write: Write, draft: Draft, planned: Plan, *, relief: bool = False) -> Authority:
    authority = create(write, draft, planned, relief=relief)
    notices.set_deadline(
        write, "authority.half_issued", authority.pk, write.now + timedelta(minutes=write.settings.escalation_minutes)
    )
    announce(write, authority, draft, planned, "issued", f"{authority.title} was issued to {authority.holder_name}")
    if draft.electronic:
        reading.stamp_ok(write, authority)
    return authority


def create(write: Write, draft: Draft, planned: Plan, *, relief: bool = False, paper: Paper | None = None) -> Authority:
    """The record and its claim. One that was already released on paper holds nothing."""
    territory, use, holder = write.territory, planned.use, planned.holder
    assert write.actor
    number, paper_number = _next_number(), paper.number if paper else None
    title = f"{draft.kind.title_case} {known_as(number, paper_number)}"
    lines = planning.lines_of(
        territory, planned, title=title, until=draft.until, now=paper.ok_at if paper else write.now
    )
    spans = [] if paper and paper.released_at else use.spans
    claim = claims.take(
        write, kind=draft.kind, title=title, holder=holder, use=Piece.Use.HOLD, spans=spans, allowed=planned.allowed
    )
    limits = stored.dump_limits(territory, use.limits)
    authority = Authority.objects.create(
        claim=claim,
        number=number,
        paper_number=paper_number,
        kind=draft.kind,
        holder=holder,
        holder_name=holder.title,
        state=State.ISSUED,
        subdivision_ids=list(dict.fromkeys(limit.span.subdivision_id for limit in use.limits)),
        time_zone=write.zone,
        issued_limits=limits,
        limits=limits,
        summary=wording.summarize(territory, use.limits),
        terms=stored.dump_terms(territory, use.terms),
        lines=[asdict(line) for line in lines],
        bulletin_lines=[
            {"bulletin": line.bulletin_id, "line": line.number, "text": line.reading, "speech": line.spoken}
            for line in planned.bulletin_lines
        ],
        until=draft.until,
        blocks_applied=draft.blocks_applied,
        electronic=draft.electronic,
        replaces=planned.replaces,
        is_relief=relief,
        waits_on_id=use.terms.after_arrival.train.id if use.terms.after_arrival else None,
        issued_at=write.now,
        issued_by=write.actor,
    )
    bulletins.note_listed(claim, planned.bulletin_lines)
    if use.terms.speeds or use.terms.instructions:
        write.touch(holders=[holder.id])  # Its own terms are in force on it, even on empty track.
    return authority


def announce(write: Write, authority: Authority, draft: Draft, planned: Plan, event: str, opening: str) -> None:
    """Journal it, watch its time limit, and tell the trains that it follows."""
    if draft.until:
        notices.set_time_limit(write, "authority", authority.pk, draft.until)
    frame.record(
        write,
        authority,
        event,
        f"{opening}: {authority.summary}.",
        lines=[line["text"] for line in authority.lines],
        overlaps=[{"holder": each.other.holder.name, "basis": each.basis} for each in planned.allowed],
        request=asdict(draft),
        **({"relieves": authority.replaces.holder.name} if authority.replaces and authority.is_relief else {}),
    )
    _tell_trains_gone_by(write, authority, planned)


def _tell_trains_gone_by(write: Write, authority: Authority, planned: Plan) -> None:
    """A train learns of whoever is to follow it (6.4.1, 14.4.1). Where the two share track, the frame tells it."""
    use = planned.use
    ahead = dict.fromkeys(use.terms.behind, Basis.RADIO_BLOCKING if use.holder.is_train else Basis.BEHIND)
    if use.terms.after_arrival:
        ahead[use.terms.after_arrival.train] = Basis.AFTER_ARRIVAL
    sharing = (
        {each.holder for each in selectors.uses_of(train.id for train in ahead) if meetings(write.territory, use, each)}
        if ahead
        else set()
    )
    for train, why in ahead.items():
        if train not in sharing:
            text = f"{wording.follower_text(use.holder.title, why)} The limits are {authority.summary}."
            notices.tell(write, Holder.objects.get(id=train.id), kind="follower", text=text, subject=authority.subject)


def _next_number() -> int:
    """From a sequence, so that no rollback or race can ever give a number twice."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval('authority_number')")
        return cursor.fetchone()[0]
