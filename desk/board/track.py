"""Permits and hazards: what is on the track besides authorities."""

from authorities import selectors
from authorities.api.records import HazardRecord, PermitRecord
from authorities.models import Hazard, Permit
from claims import selectors as claims
from desk.board.sheet import Attention, Sheet, Urgency
from desk.diagram import Mark, drawn, drawn_limits
from rulebook.territory import Span


def add(sheet: Sheet) -> None:
    _permits(sheet)
    _hazards(sheet)


def _permits(sheet: Sheet) -> None:
    found = list(
        selectors.permits().filter(ended_at=None, subdivision_ids__overlap=sheet.subdivision_ids).order_by("pk")
    )
    sheet.records["permits"] = PermitRecord(found, many=True).data
    for permit in found:
        in_hand = permit.kind == Permit.Kind.HAND_OPERATION
        tone = "caution" if in_hand else "info" if permit.kind == Permit.Kind.CTC_LISTING else "effect"
        label, spans = f"{permit.holder.title} · {permit.title}", drawn_limits(permit.use.limits)
        sheet.marks.append(Mark(permit.subject, "restriction" if in_hand else "hold", tone, label, permit.text, spans))
        if in_hand or permit.kind == Permit.Kind.BACK_UP:
            text = f"{permit.holder.title}: {permit.text}"
            sheet.attention.append(
                Attention(permit.subject, Urgency.ROUTINE, permit.title, text, permit.granted_at, permit.subject)
            )


def _hazards(sheet: Sheet) -> None:
    here = claims.pieces().filter(subdivision__in=sheet.subdivision_ids, use__in=claims.RESTRICTED).values("claim")
    live = selectors.hazards().filter(claim__in=here).select_related("claim").prefetch_related(claims.with_pieces())
    found = list(live.order_by("pk"))
    sheet.records["hazards"] = HazardRecord(found, many=True).data
    for hazard in found:
        kind, switch = Hazard.Kind(hazard.kind), hazard.switch.name if hazard.switch else ""
        label = f"{switch} {kind.removeprefix('switch_')}" if switch else kind.label.capitalize()
        spans = drawn(Span(p.subdivision_id, p.track_id, p.low, p.high) for p in claims.shown(hazard.claim))
        tone = "caution" if kind == Hazard.Kind.EQUIPMENT_LEFT else "alarm"
        sheet.marks.append(Mark(hazard.subject, "restriction", tone, label, hazard.text, spans, switch=switch))
        if kind == Hazard.Kind.OVERRUN:
            sheet.attention.append(
                Attention(hazard.subject, Urgency.EMERGENCY, "Overrun", hazard.text, hazard.reported_at, hazard.subject)
            )
