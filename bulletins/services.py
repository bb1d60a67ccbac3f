"""Issuing and voiding bulletin lines. Whoever holds the track is told in the same transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple

from django.db.models import Max

from bulletins import drafts, selectors
from bulletins.drafts import LineDraft
from bulletins.models import Bulletin, Line, Listing
from claims import services as claims
from claims.models import Claim, Piece
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import names, speech, times, whereabouts
from rulebook.errors import Refusal, inside
from rulebook.restrictions import FLAG_MARGIN, WITH_FOREMAN, Form

REMINDERS = ("time_limit", "overdue")
RELIEF_OFFERED = "line_relief"
NOT_PROTECTED = "not_protected"
VOID = "bulletin_void"


def issue_bulletin(
    *,
    form: Form,
    subdivision: str,
    lines: Sequence[LineDraft],
    dispatcher: Employee,
    can_comply: Sequence[str] = (),
    placed_by: str = "",
) -> Bulletin:
    """`can_comply` are the trains near it that have said they can comply (6.11). `placed_by` asked for it."""
    with writing(subdivision, actor=dispatcher, refused="bulletin.refused") as write:
        write.require_desk()
        write.attempt = f"A track bulletin, {form.label},"
        trains = [railroad.holder(name, field="can_comply").name for name in can_comply]
        placer = railroad.holder(placed_by, field="placed_by") if placed_by else None
        bulletin = issue(write, form=form, lines=lines, placed_by=placer)
        if trains:
            summary = f"{names.listed(trains)} can comply with track bulletin {bulletin.id}."
            write.record("bulletin.can_comply", summary, subject=f"bulletin:{bulletin.id}", trains=trains)
        return bulletin


def issue(
    write: Write,
    *,
    form: Form,
    lines: Sequence[LineDraft],
    source: str = "",
    subdivision_id: int | None = None,
    placed_by: Holder | None = None,
) -> Bulletin:
    """Issue a bulletin inside another write, on its first subdivision unless one is named.

    `placed_by` is told when a line of it is voided, wherever they then are.
    """
    bulletin = Bulletin.objects.create(
        form=form,
        subdivision_id=subdivision_id or write.subdivision_ids[0],
        source=source,
        issued_at=write.now,
        issued_by=write.actor,
    )
    if placed_by:
        bulletin.placed_by.add(placed_by)
    for index, draft in enumerate(lines):
        with inside(f"lines[{index}]"):
            _add_line(write, bulletin, index + 1, draft)
    return bulletin


def note_reporter(write: Write, bulletin: Bulletin) -> None:
    """Whoever sends in a report from outside the dispatching office has a part in placing its bulletin."""
    if write.actor and write.actor.role != Employee.Role.DISPATCHER:
        bulletin.placed_by.add(write.actor.holder)


def _add_line(write: Write, bulletin: Bulletin, number: int, draft: LineDraft, *, voiding: str = "") -> Line:
    planned = drafts.plan(write.territory, bulletin.subdivision_id, Form(bulletin.form), draft, now=write.now)
    asked, title = planned.restriction, f"Track bulletin {bulletin.id} line {number}"
    claim = claims.take(
        write, kind="bulletin", title=title, holder=planned.foreman, use=Piece.Use.RESTRICTION, spans=asked.spans
    )
    line = Line.objects.create(
        bulletin=bulletin,
        number=number,
        claim=claim,
        spans=[astuple(span) for span in asked.spans],
        track=planned.track,
        from_mp=planned.from_mp,
        to_mp=planned.to_mp,
        where=asked.where,
        mph=asked.mph,
        head_end=asked.head_end,
        starts=asked.starts,
        until=asked.until,
        scheduled=asked.scheduled,
        foreman=planned.foreman,
        text=asked.text,
        flags=planned.flags,
        wording=planned.wording,
        speech=speech.say(planned.wording),
        issued_at=write.now,
    )
    text = voiding + line.announcement
    record(write, line, "bulletin.issued", text, form=bulletin.form)
    if line.foreman:
        set_foremans_deadlines(write, line)
    if line.starts and asked.form in WITH_FOREMAN and asked.is_ahead(write.now):
        notices.set_deadline(write, "bulletin_line.start", line.id, line.starts)
    return line


def cover_new_track(write: Write) -> None:
    """A line for all tracks includes one that is added later. With no limits, it is for the whole subdivision."""
    for line in selectors.lines().filter(voided_at=None, track="").select_related("claim"):
        on = write.territory.subdivisions[line.bulletin.subdivision_id]
        extents = whereabouts.extents(line.restriction.spans) if line.from_mp else {on.id: (on.low, on.high)}
        if gained := claims.cover_new_track(write, line.claim, extents):
            line.added_spans += [astuple(span) for span in gained]
            line.save(update_fields=["added_spans"])


def set_foremans_deadlines(write: Write, line: Line) -> None:
    """Once for a line, when it first has a foreman."""
    if line.starts and line.starts - FLAG_MARGIN > write.now:
        notices.set_deadline(write, "claim.begins", line.claim_id, line.starts - FLAG_MARGIN)
    if line.until:
        notices.set_time_limit(write, "bulletin_line", line.id, line.until)


def supersede(write: Write, line: Line, draft: LineDraft) -> Line:
    """Put a new line in an old one's place in one step, so the track is never without one."""
    number = line.bulletin.lines.aggregate(last=Max("number"))["last"] + 1
    new = _add_line(write, line.bulletin, number, draft, voiding=f"{line.title} is void. ")
    line.superseded_by = number
    claims.note_easing(write, line.claim, old_mph=line.mph, new_mph=new.mph)
    void(write, line)
    return new


def void(write: Write, line: Line, *, tell: bool = True, by: Holder | None = None) -> None:
    """End a line inside another write, on the word of `by` if anyone gave it. The caller has checked that it may.

    Those on it are told, whatever `tell` is. The frame of the write leaves out anyone who is told here.
    """
    relief, line.relief, line.relief_reason = line.relief, None, ""
    line.voided_at, line.voided_by = write.now, by
    line.save(update_fields=["voided_at", "voided_by", "superseded_by", "relief", "relief_reason"])
    claims.free(write, line.claim)
    text = f"{line.title} is void{f', on the word of {by.title}' if by else ''}. It read: {line.worded_today}"
    record(write, line, "bulletin.voided", text, **({"by": by.name} if by else {}))
    notices.withdraw(write, subject=line.subject, kinds=[*REMINDERS, RELIEF_OFFERED, NOT_PROTECTED, notices.ESCALATION])
    # A report's lines are voided together or replaced, and its reporter hears once, when the last has gone.
    if line.superseded_by is None and not (line.bulletin.source and line.bulletin.lines.filter(voided_at=None)):
        for holder in dict.fromkeys([*line.bulletin.placed_by.select_related("employee").order_by("id"), relief]):
            if holder and holder != by and not write.speaks_for(holder):
                tell_about(write, line, holder, VOID, text)


def tell_about(write: Write, line: Line, holder: Holder, kind: str, text: str, *, escalates: bool = False) -> None:
    """A word to one person about a line, whether or not they are on its track."""
    notices.tell(
        write, holder, kind=kind, text=text, subject=line.subject, bulletin_id=line.bulletin_id, escalates=escalates
    )


def reminder(write: Write, line: Line, *, overdue: bool) -> str:
    assert line.until
    due = times.written(line.until, write.zone)
    if overdue:
        return f"{line.title} was to be voided by {due}. It stays in force."
    return f"{line.title} is to be voided by {due}."


def remind(write: Write, line: Line, *, overdue: bool) -> None:
    assert line.foreman
    kind, text = "overdue" if overdue else "time_limit", reminder(write, line, overdue=overdue)
    tell_about(write, line, line.foreman, kind, text, escalates=overdue)


def void_line(*, bulletin_id: int, number: int, actor: Employee, by: str = "") -> Bulletin:
    with on_line(bulletin_id, number, actor, "void") as (write, line):
        require_foremans_word(write, line, by)
        whose_word = railroad.holder(by, field="by") if by else line.foreman
        if line.bulletin.source:
            detail = "This bulletin protects an open report. It ends with the report's repair or withdrawal."
            rule = "6.32.2" if line.bulletin.source.startswith("malfunction:") else "6.21.1"
            raise Refusal("protects_a_report", rule, detail)
        if inside_now := selectors.sharers(line).inside:
            raise Refusal("sharer_not_clear", "21.4.7", f"Not clear of the limits: {names.listed(inside_now)}.")
        void(write, line, by=whose_word)
        return line.bulletin


@contextmanager
def on_line(
    bulletin_id: int, number: int, actor: Employee, action: str, *, for_self: bool = False, for_supervisor: bool = False
) -> Iterator[tuple[Write, Line]]:
    """A write on one line that is still in force, by the desk or its foreman, or by another who speaks `for_self`."""
    subdivision_id = Line.objects.values_list("bulletin__subdivision", flat=True).get(
        bulletin=bulletin_id, number=number
    )
    with writing([subdivision_id], actor=actor, refused=f"bulletin.{action}_refused") as write:
        line = selectors.lines().get(bulletin=bulletin_id, number=number)
        if not (for_self or (for_supervisor and actor.role == Employee.Role.SUPERVISOR)):
            if line.foreman is None:
                write.require_desk()
            else:
                write.require_word_of(line.foreman)
        write.attempt, write.subject = f"The {action} of {line.title.lower()}", f"bulletin:{bulletin_id}"
        if line.voided_at:
            raise Refusal("wrong_state", "15.1", f"{line.title} is already void.")
        write.touch(claims=[line.claim_id])
        yield write, line


def require_foremans_word(write: Write, line: Line, by: str) -> None:
    if line.foreman is None or (not by and write.speaks_for(line.foreman)):
        return
    if not by or railroad.holder(by, field="by") != line.foreman:
        rule = Form(line.bulletin.form).rule
        raise Refusal("not_the_foreman", rule, f"This needs the word of the line's foreman, {line.foreman.title}.")


def record(write: Write, line: Line, event: str, summary: str, **data: object) -> None:
    write.record(
        event,
        summary,
        subject=f"bulletin:{line.bulletin_id}",
        holder=line.foreman.name if line.foreman else "",
        number=line.bulletin_id,
        line=line.number,
        claim=line.claim_id,
        spans=[write.territory.labelled(span) for span in line.restriction.spans],
        **data,
    )


def tell_of(write: Write, holder: Holder, lines: Sequence[Line], *, authority_id: int | None = None) -> None:
    """For other programs. The frame of the write tells the holder of each line that is on its track."""
    write.touch(holders=[holder.id])


def note_listed(claim: Claim, lines: Sequence[Line]) -> None:
    Listing.objects.bulk_create(Listing(line=line, claim=claim) for line in lines)


def note_confirmed(write: Write, claim_id: int) -> None:
    """The holder has repeated or acknowledged the authority, and so has each line listed on it (15.1)."""
    Listing.objects.filter(claim=claim_id, confirmed_at=None).update(confirmed_at=write.now)
