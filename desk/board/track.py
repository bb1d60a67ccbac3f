"""Permits and hazards: what is on the track besides authorities."""

from authorities import ctc_routes, selectors, whom_to_ring
from authorities.api.records import EmergencyRecord, HazardRecord, PermitRecord
from authorities.models import Hazard, Permit
from claims import selectors as claims
from desk import marks
from desk.board.sheet import Attention, Sheet, Urgency
from rulebook import waiting
from rulebook.need_to_know import Danger


def add(sheet: Sheet) -> None:
    _permits(sheet)
    _hazards(sheet)


def _permits(sheet: Sheet) -> None:
    found = list(
        selectors.permits().filter(ended_at=None, subdivision_ids__overlap=sheet.subdivision_ids).order_by("pk")
    )
    sheet.records["permits"] = PermitRecord(found, many=True).data
    listings = [each for each in found if each.kind == Permit.Kind.CTC_LISTING]
    in_the_way = ctc_routes.in_the_way(sheet.territory, listings)
    for permit in found:
        if ahead := "; ".join(waiting.described(sheet.territory, each) for each in in_the_way.get(permit.pk, ())):
            key, title = f"toward:{permit.subject}", f"Hold {permit.occupant.title} short"
            text = f"{permit.occupant.title} is listed toward {ahead}."
            sheet.attention.append(
                Attention(key, Urgency.PROMPT, title, text, permit.granted_at, permit.subject, Danger.OCCUPIED)
            )
        sheet.marks.append(marks.of_permit(permit, permit.use.limits))
        if permit.kind in (Permit.Kind.HAND_OPERATION, Permit.Kind.BACK_UP):
            text = f"{permit.holder.title}: {permit.text}"
            sheet.attention.append(
                Attention(permit.subject, Urgency.ROUTINE, permit.title, text, permit.granted_at, permit.subject)
            )


def _hazards(sheet: Sheet) -> None:
    here = claims.pieces().filter(subdivision__in=sheet.subdivision_ids, use__in=claims.RESTRICTED).values("claim")
    live = selectors.hazards().filter(claim__in=here).select_related("claim").prefetch_related(claims.with_pieces())
    found = list(live.order_by("pk"))
    sheet.records["hazards"] = HazardRecord(found, many=True).data
    urgent = [each for each in found if each.kind in (Hazard.Kind.OVERRUN, Hazard.Kind.EMERGENCY)]
    sheet.records["emergencies"] = EmergencyRecord(whom_to_ring.add_to(urgent), many=True).data
    for hazard in found:
        spans = (piece.span for piece in claims.shown(hazard.claim))
        sheet.marks.append(marks.of_hazard(hazard, spans))
    for hazard in urgent:
        title, text = Hazard.Kind(hazard.kind).label, hazard.text.removeprefix("Emergency. ")
        sheet.attention.append(
            Attention(
                hazard.subject, Urgency.EMERGENCY, title, text, hazard.reported_at, hazard.subject, Danger.EMERGENCY
            )
        )
