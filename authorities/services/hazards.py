"""What is left on the track: equipment (6.20), derails (8.20), switches (8.3, 8.16) and overruns (2.10)."""

from collections.abc import Collection, Sequence

from authorities import overruns, selectors
from authorities.drafts import Between
from authorities.models import Authority, Hazard
from claims import services as claims
from claims.models import Piece
from notices import services as notices
from occupants.models import LIVE, Need
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import names, reported_track
from rulebook.errors import Refusal
from rulebook.territory import Span

_ON_TRACK = {
    Hazard.Kind.EQUIPMENT_LEFT: "Equipment is standing on {where}{what}. Approach it at restricted speed.",
    Hazard.Kind.DERAIL_SET: "A derail is set on {where}{what}. Stop short of it.",
}


def record(
    write: Write,
    kind: Hazard.Kind,
    spans: Sequence[Span],
    text: str,
    *,
    by: Holder,
    switch_id: int | None = None,
    answerable: Authority | None = None,
    alarmed: Collection[int] = (),
) -> Hazard:
    claim = claims.take(write, kind=kind, title=kind.label, holder=None, use=Piece.Use.RESTRICTION, spans=spans)
    hazard = Hazard.objects.create(
        claim=claim,
        kind=kind,
        subdivision_id=spans[0].subdivision_id,
        switch_id=switch_id,
        text=text,
        reported_by=by,
        reported_at=write.now,
        answerable=answerable,
        alarmed=sorted(alarmed),
    )
    labelled = [write.territory.labelled(span) for span in spans]
    summary = f"{by.title} reported: {text}"
    write.record("hazard.reported", summary, subject=hazard.subject, holder=by.name, kind=kind, spans=labelled)
    return hazard


def on_track(
    write: Write, kind: Hazard.Kind, spans: Sequence[Span], description: str, *, by: Holder, remark: str = ""
) -> Hazard:
    where = names.listed(write.territory.describe(span) for span in spans)
    text = _ON_TRACK[kind].format(where=where, what=f": {description.rstrip('.')}" if description else "")
    text = f"{text} {remark}".strip()
    # Another person's report is kept apart, so that it stands if this one proves to be a mistake.
    same = Hazard.objects.filter(
        subdivision=spans[0].subdivision_id, text=text, reported_by=by, cleared_at=None
    ).first()
    return same or record(write, kind, spans, text, by=by)


def reporter(write: Write, reported_by: str) -> tuple[Holder, str]:
    """On whose word a report that adds protection stands, and a remark if it was someone else who saw it.

    The office records anyone's word, with or without the desk. An employee reports for themselves or their train.
    Someone whom Clearpoint does not know is named, and it stands on the word of whoever took the call.
    """
    assert write.actor
    named = railroad.holders().filter(key=names.key(reported_by)).first()
    if named is None:
        return write.actor.holder, f"Seen by {reported_by.rstrip('.')}."
    if write.actor.role == Employee.Role.EMPLOYEE:
        write.require_word_of(named)
    return named, ""


def report_hazard(*, kind: Hazard.Kind, where: Between, description: str, reported_by: str, actor: Employee) -> Hazard:
    with writing(where.subdivision, actor=actor, refused="hazard.refused") as write:
        write.attempt = "The report of a hazard"
        by, seen = reporter(write, reported_by)
        subdivision = write.territory.subdivision(where.subdivision)
        place = reported_track.read(write.territory, subdivision, where.track, where.first, where.last)
        return on_track(write, kind, place.spans, description, by=by, remark=f"{seen} {place.doubt}".strip())


def report_overrun(
    *, authority_id: int, location: str, actor: Employee, track: str = "", subdivision: str = ""
) -> Hazard:
    from authorities.services import emergencies  # It is built on this module.

    return emergencies.report_overrun(
        authority_id=authority_id, location=location, actor=actor, track=track, subdivision=subdivision
    )


def clear_hazard(*, hazard_id: int, reported_by: str, actor: Employee) -> Hazard:
    subdivision_id, kind = Hazard.objects.values_list("subdivision", "kind").get(pk=hazard_id)
    with writing([subdivision_id], actor=actor, refused="hazard.refused") as write:
        write.require_desk()
        hazard, by = selectors.hazards().get(pk=hazard_id), railroad.holder(reported_by, field="reported_by")
        write.attempt, write.subject = "Clearing a hazard", hazard.subject
        require_endable(hazard)
        if kind == Hazard.Kind.SWITCH_REVERSED:
            raise Refusal("needs_a_switch_report", "8.3", "An employee at the switch must report it normal.")
        if kind == Hazard.Kind.SWITCH_HANDLED and (by.is_train or by == hazard.reported_by):
            raise Refusal("needs_a_switch_report", "8.3", "Another employee at the switch must report it normal.")
        # Whoever overran may be hurt, or gone off duty.
        is_supervisor = by.employee is not None and by.employee.role == Employee.Role.SUPERVISOR
        if (
            kind == Hazard.Kind.OVERRUN
            and not is_supervisor
            and by not in (able := overruns.answering_for(write.territory, hazard))
        ):
            whose = ", ".join(each.title for each in able)
            detail = f"This needs the word of {whose}, or of a supervisor who has seen it clear."
            raise Refusal("not_the_holder", "2.10", detail)
        clear(write, hazard, by=by)
        if kind != Hazard.Kind.SWITCH_HANDLED and not hazard.reported_by.is_train:
            tell_reporter(write, hazard, hazard.reported_by, by=by)
        return hazard


def tell_reporter(write: Write, hazard: Hazard, reporter: Holder, *, by: Holder) -> None:
    """It has ended on another's word, and they may still be relying on it, or know better."""
    if reporter != by and not (reporter.employee and reporter.employee.role == Employee.Role.DISPATCHER):
        text = f"On the word of {by.title}, this no longer applies: {hazard.text}"
        notices.tell(write, reporter, kind="all_clear", text=text, subject=hazard.subject, escalates=False)


def require_endable(hazard: Hazard) -> None:
    if hazard.cleared_at:
        raise Refusal(
            "wrong_state", "6.20", f"It has been {'withdrawn' if hazard.withdrawal_reason else 'cleared'} already."
        )
    if hazard.kind == Hazard.Kind.PAPER_BREACH:
        detail = "It ends by itself, when the paper authority gives up that track or is replaced by a lawful one."
        raise Refusal("breach_stands", "14.10", detail)


def clear(write: Write, hazard: Hazard, *, by: Holder) -> None:
    end(write, hazard, by=by)
    summary = f"On the word of {by.title}, this no longer applies: {hazard.text}"
    write.record("hazard.cleared", summary, subject=hazard.subject, holder=by.name, kind=hazard.kind)
    if hazard.kind == Hazard.Kind.OVERRUN:
        notices.withdraw(write, subject=hazard.subject, kinds=[hazard.kind])
    if hazard.kind in (Hazard.Kind.OVERRUN, Hazard.Kind.EMERGENCY):
        notices.stand_down(subject=hazard.subject, text=summary)


def end(write: Write, hazard: Hazard, *, by: Holder | None) -> None:
    """The caller journals it."""
    hazard.cleared_at, hazard.cleared_by = write.now, by
    hazard.save(update_fields=["cleared_at", "cleared_by", "withdrawal_reason"])
    claims.free(write, hazard.claim)


def tell_those_told(write: Write, hazard: Hazard, kind: str, text: str, *, but: Collection[int] = ()) -> None:
    """Of one that has just ended. It takes the place of whatever the frame would have said."""
    needs = Need.objects.filter(LIVE, about=hazard.pk).exclude(holder__in=but).select_related("holder__employee")
    told = {need.holder: need.subdivision_id for need in needs.order_by("id")}
    notices.withdraw(write, subject=hazard.subject, kinds=[hazard.kind])
    words = [notices.Word(write.on(on), holder, kind, text, hazard.subject) for holder, on in told.items()]
    notices.tell_all(words, escalates=False)
    write.told.update((holder.id, hazard.subject, "all_clear") for holder in told)
