"""What is left on the track: equipment (6.20), derails (8.20), switches (8.3, 8.16) and overruns (2.10)."""

from collections.abc import Sequence

from authorities import selectors
from authorities.drafts import Between
from authorities.models import Authority, Hazard
from authorities.services import frame
from claims import selectors as claimed
from claims import services as claims
from claims.models import Piece
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import limits, names, releases
from rulebook.errors import BadInput, Refusal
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
    )
    labelled = [write.territory.labelled(span) for span in spans]
    summary = f"{by.title} reported: {text}"
    write.record("hazard.reported", summary, subject=hazard.subject, holder=by.name, kind=kind, spans=labelled)
    claims.tell_holders(write, spans, kind=kind, text=text, except_holder=by, subject=hazard.subject)
    return hazard


def on_track(write: Write, kind: Hazard.Kind, spans: Sequence[Span], description: str, *, by: Holder) -> Hazard:
    where = names.listed(write.territory.describe(span) for span in spans)
    text = _ON_TRACK[kind].format(where=where, what=f": {description.rstrip('.')}" if description else "")
    same = Hazard.objects.filter(subdivision=spans[0].subdivision_id, text=text, cleared_at=None).first()
    return same or record(write, kind, spans, text, by=by)


def report_hazard(*, kind: Hazard.Kind, where: Between, description: str, reported_by: str, actor: Employee) -> Hazard:
    with writing(where.subdivision, actor=actor, refused="hazard.refused") as write:
        by = railroad.holder(reported_by, field="reported_by")
        write.require_word_of(by)
        subdivision = write.territory.subdivision(where.subdivision)
        spans = limits.restricted(write.territory, subdivision, where.track, where.first, where.last)
        return on_track(write, kind, spans, description, by=by)


def report_overrun(*, authority_id: int, location: str, actor: Employee) -> Hazard:
    """An emergency. Nobody else is given that track, and everyone on it or just beyond it is told."""
    with frame.on_authority(authority_id, actor, "overrun") as (write, authority):
        write.require_word_of(authority.holder)
        territory, use = write.territory, authority.use
        there = releases.place(territory, use.limits, location, field="location")[0]
        here = [limit.span for limit in use.limits if limit.span.subdivision_id == there.subdivision_id]
        ends = [(span, end) for span in here for end in (span.low, span.high)]
        outside = [end for end in (there.low, there.high) if not any(span.low <= end <= span.high for span in here)]
        if not outside:
            raise BadInput("location", f"{there.first} is within the limits, so it is no overrun.")
        _, nearest = min(ends, key=lambda each: min(abs(each[1] - end) for end in outside))
        farthest = max(outside, key=lambda end: abs(end - nearest))
        subdivision = territory.subdivisions[there.subdivision_id]
        # Which track it ran onto is not known for sure, so all of them are protected.
        first, last = subdivision.scale.named(nearest), subdivision.scale.named(farthest)
        spans = limits.restricted(territory, subdivision, "", first, last)
        text = f"Emergency. {authority.holder_name} has overrun its limits from {first} to {last}. Stop short of it."
        hazard = record(write, Hazard.Kind.OVERRUN, spans, text, by=authority.holder)
        _tell_those_ahead(write, hazard, spans, rising=farthest > nearest)
        frame.record(write, authority, "overrun", text)
        notices.tell_supervisors(write, text=text, subject=hazard.subject, authority_id=authority.pk)
        return hazard


def _tell_those_ahead(write: Write, hazard: Hazard, spans: Sequence[Span], *, rising: bool) -> None:
    """The next holder along each track, however far off, since the movement may not have stopped."""
    told = {claim.holder_id for claim in claimed.touching(write.territory, spans, uses=claimed.OCCUPIED)}
    told.add(hazard.reported_by_id)
    for span in spans:
        others = claimed.pieces().filter(track=span.track_id, use__in=claimed.OCCUPIED)
        ahead = (
            others.filter(low__gt=span.high).order_by("low")
            if rising
            else others.filter(high__lt=span.low).order_by("-high")
        )
        piece = ahead.exclude(claim__holder=hazard.reported_by).first()
        if piece and piece.claim.holder and piece.claim.holder_id not in told:
            told.add(piece.claim.holder_id)
            notices.tell(
                write,
                piece.claim.holder,
                kind=hazard.kind,
                text=hazard.text,
                subject=hazard.subject,
                authority_id=piece.claim.authority_id,
            )


def clear_hazard(*, hazard_id: int, reported_by: str, actor: Employee) -> Hazard:
    subdivision_id, kind = Hazard.objects.values_list("subdivision", "kind").get(pk=hazard_id)
    with writing([subdivision_id], actor=actor, refused="hazard.refused") as write:
        write.require_desk()
        hazard, by = selectors.hazards().get(pk=hazard_id), railroad.holder(reported_by, field="reported_by")
        write.attempt, write.subject = "Clearing a hazard", hazard.subject
        if hazard.cleared_at:
            raise Refusal("wrong_state", "6.20", "It has been cleared already.")
        if kind == Hazard.Kind.SWITCH_REVERSED:
            raise Refusal("needs_a_switch_report", "8.3", "An employee at the switch must report it normal.")
        if kind == Hazard.Kind.OVERRUN and by != hazard.reported_by:
            raise Refusal("not_the_holder", "2.10", f"This needs the word of {hazard.reported_by.title}.")
        clear(write, hazard, by=by)
        return hazard


def clear(write: Write, hazard: Hazard, *, by: Holder) -> None:
    hazard.cleared_at, hazard.cleared_by = write.now, by
    hazard.save(update_fields=["cleared_at", "cleared_by"])
    claims.free(write, hazard.claim)
    summary = f"On the word of {by.title}, this no longer applies: {hazard.text}"
    write.record("hazard.cleared", summary, subject=hazard.subject, holder=by.name, kind=hazard.kind)
