"""What the dispatcher had given a worker, against which a safety record is checked."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from django.db.models import Q

from authorities import selectors as authorities
from authorities.models import Authority, Note, Permit, Share
from bulletins import history
from bulletins.models import Line, LineShare
from claims import selectors as claims
from railroad.models import Employee
from rulebook.ontrack import methods
from rulebook.restrictions import Form


def held_by(worker: Employee, at: datetime) -> tuple[methods.Held, ...]:
    """The working limits that this worker held or shared at that moment."""
    given = {claim_id: (protection, until) for claim_id, protection, until in _claims_in_effect(worker, at)}
    issued = authorities.authorities().in_bulk(given)
    held = []
    for piece in claims.pieces(at).filter(claim__in=given):
        protection, until = given[piece.claim_id]
        one = methods.Held(protection, piece.span, piece.id, until=until)
        held.append(_on_terms(one, issued[piece.claim_id], at) if piece.claim_id in issued else one)
    return tuple(held)


def _on_terms(held: methods.Held, authority: Authority, at: datetime) -> methods.Held:
    use = authority.use
    passed = {note.other_id for note in authority.notes.all() if note.kind == Note.Kind.PASSAGE and note.at <= at}
    return replace(
        held,
        joint=tuple(filter(None, (each.range.on(held.span) for each in use.terms.joint))),
        proceed=tuple(limit.span for limit in use.proceeds),
        behind=tuple(train.name for train in use.terms.behind if train.id not in passed),
    )


def _claims_in_effect(worker: Employee, at: datetime) -> Iterator[tuple[int, methods.Protection, datetime | None]]:
    inside = Q(employee=worker, joined_at__lte=at) & (Q(cleared_at=None) | Q(cleared_at__gt=at))
    shared = Share.objects.filter(inside).values_list("authority", "joined_under")
    own = Q(holder__employee=worker) | Q(pk__in={each for pair in shared for each in pair})
    in_effect = Authority.objects.filter(own, Q(ended_at=None) | Q(ended_at__gt=at), acknowledged_at__lte=at)
    for claim_id, kind, until in in_effect.values_list("pk", "kind", "until"):
        yield claim_id, methods.Protection(kind), until
    own = history.led_by(worker, at) | Q(id__in=LineShare.objects.filter(inside).values("line"))
    protects = Q(confirmed_at__lte=at) | Q(bulletin__form=Form.OUT_OF_SERVICE, scheduled=False)
    begun = Q(starts=None) | Q(starts__lte=at) | Q(scheduled=True)
    lines = Line.objects.filter(own, protects, begun, Q(voided_at=None) | Q(voided_at__gt=at))
    for claim_id, form, until in lines.values_list("claim", "bulletin__form", "until"):
        yield claim_id, methods.Protection.FORM_B if form == Form.B else methods.Protection.OUT_OF_SERVICE, until
    permits = Permit.objects.filter(Q(ended_at=None) | Q(ended_at__gt=at), holder__employee=worker)
    for claim_id in permits.filter(kind=Permit.Kind.COORDINATION).values_list("pk", flat=True):
        yield claim_id, methods.Protection.TRAIN_COORDINATION, None
