"""Who is on the desk's track, where each was last heard from, and anything about that which must be settled."""

from dataclasses import replace

from claims import selectors as claims
from desk.board.sheet import Attention, Sheet, Urgency
from desk.diagram import Mark, drawn
from occupants import places, selectors
from occupants.models import Need, Place
from occupants.records import OccupantRecord, PlaceRecord
from rulebook import company, footprint, names
from rulebook.need_to_know import Danger, Role
from rulebook.uses import Basis


def add(sheet: Sheet) -> None:
    sheet.occupants = found = selectors.occupants(
        selectors.everyone(sheet.territory, now=sheet.now, subdivision_ids=sheet.subdivision_ids)
    )
    sheet.records["occupants"] = [OccupantRecord.of(each) | {"drawn_at": _drawn(each.place)} for each in found]
    _queue_laps(sheet)
    _queue_unfinished_reliefs(sheet)
    _queue_the_suspended(sheet)
    _show_laps(sheet, [need for each in found for need in each.needs if need.kind == "lap"])
    outside = list(selectors.unsettled(sheet.subdivision_ids, or_of=[each.holder.id for each in found]))
    sheet.records["places"] = [PlaceRecord.of(each) | {"drawn_at": _drawn(each)} for each in outside]
    for place in outside:
        text = f"{places.alarm_text(place)} Declare an overrun, or strike it as a slip."
        sheet.attention.append(
            Attention(
                place.key,
                Urgency.EMERGENCY,
                "Outside its authority",
                text,
                place.recorded_at,
                place.key,
                Danger.EMERGENCY,
            )
        )


def _queue_laps(sheet: Sheet) -> None:
    """A lap stays in the queue, once for the two, until one gives up the track. Stopping them comes before it."""
    holding = {each.claim_id: each for one in sheet.occupants for each in one.presences if each.role != Role.SHARER}
    sheet.records["laps"] = []
    for need in (need for each in sheet.occupants for need in each.needs if need.kind == "lap"):
        own, other = holding.get(max(need.under)), holding.get(need.about_id)
        if not (own and other and own.party.id == need.holder_id and other.claim_id < own.claim_id):
            continue
        sides = [{"name": each.party.title, "subject": each.subject} for each in (own, other)]
        sheet.records["laps"].append({"id": need.id, "sides": sides})
        key, where = f"lap:{need.id}", names.listed(map(sheet.territory.describe, need.track))
        text = f"{own.party.title} and {other.party.title} both hold {where}, until one of them gives it up."
        sheet.attention.append(
            Attention(key, Urgency.EMERGENCY, "Lap of authority", text, need.began_at, key, Danger.OCCUPIED)
        )


def _queue_unfinished_reliefs(sheet: Sheet) -> None:
    """One of a worker's authorities has passed to a relief, and another over the same track has not."""
    holding = {each.claim_id: each for one in sheet.occupants for each in one.presences if each.role != Role.SHARER}
    for new, old in ((holding[one], holding[other]) for one, other in claims.overlapping_by_relief(list(holding))):
        is_being_read = Basis.RELIEF in (company.named_as(new, old), company.named_as(old, new))
        if new.party != old.party and not is_being_read and footprint.shared(sheet.territory, new.spans, old.spans):
            both = f"{new.party.title}, under {new.described}, and {old.party.title}, under {old.described},"
            text = f"{both} have the same track. Pass the other one on too, or have it given up."
            key = f"relief:{new.claim_id}:{old.claim_id}"
            sheet.attention.append(
                Attention(key, Urgency.PROMPT, "Relief not finished", text, new.since, old.subject, Danger.OCCUPIED)
            )


def _queue_the_suspended(sheet: Sheet) -> None:
    """Nothing more is given to them, so what they have must be given up or passed on."""
    for occupant in sheet.occupants:
        for person in occupant.people:
            if person.suspended_at:
                under = names.listed(dict.fromkeys(each.described for each in occupant.presences))
                aboard = f" on {occupant.holder.title}" if occupant.holder.is_train else ""
                way_on, subject = _way_on(occupant)
                text = f"{person.name} is still{aboard} under {under}, and has only the radio. {way_on}"
                key, title = f"suspended:{person.id}:{occupant.holder.id}", "Suspended and on the track"
                sheet.attention.append(Attention(key, Urgency.PROMPT, title, text, person.suspended_at, subject))


def _way_on(occupant: selectors.Occupant) -> tuple[str, str]:
    """What to do, and the record to act on. That is never track that others would still be using."""
    own = [each for each in occupant.presences if each.role != Role.SHARER]
    if occupant.holder.is_train or not own:
        what = "Have them relieved." if occupant.holder.is_train else "Have them get clear, and record it."
        return what, f"occupant:{occupant.holder.id}"
    what = "Take their release, or relieve them. If they cannot answer, a supervisor hands over for them."
    return what, own[-1].subject


def _show_laps(sheet: Sheet, laps: list[Need]) -> None:
    """Each side's need is about the other's record, so between them they name both."""
    sheet.records["lapping"] = lapping = sorted({need.subject for need in laps})
    sheet.marks[:] = [
        replace(mark, tone="alarm", label=f"{mark.label} · laps") if mark.key in lapping else mark
        for mark in sheet.marks
    ]
    sheet.marks += [Mark(f"lap:{need.id}", "overlap", "alarm", "Lap", need.text, drawn(need.track)) for need in laps]


def _drawn(place: Place | None) -> dict[str, int] | None:
    """In the positions that the diagram uses."""
    if place is None or place.low is None or place.high is None:
        return None
    return {"subdivision": place.subdivision_id, "low": place.low, "high": place.high}
