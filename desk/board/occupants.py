"""Who is on the desk's track, where each was last heard from, and anything about that which must be settled."""

from dataclasses import replace

from desk.board.sheet import Attention, Sheet, Urgency
from desk.diagram import Mark, drawn
from occupants import places, selectors
from occupants.models import Need, Place
from occupants.records import OccupantRecord, PlaceRecord
from rulebook import names
from rulebook.need_to_know import Danger

_WORST = Danger.EMERGENCY


def add(sheet: Sheet) -> None:
    sheet.occupants = found = selectors.occupants(
        selectors.everyone(sheet.territory, now=sheet.now, subdivision_ids=sheet.subdivision_ids)
    )
    sheet.records["occupants"] = [OccupantRecord.of(each) | {"drawn_at": _drawn(each.place)} for each in found]
    for occupant in found:
        for need in occupant.needs:
            # A lap stays in the queue, once for the two, until one of them gives up the track.
            if need.kind == "lap" and need.subdivision_id in sheet.subdivision_ids and need.about_id < max(need.under):
                where = names.listed(map(sheet.territory.describe, need.track))
                both = f"{occupant.holder.title} and {_other(found, need)}"
                text = f"{both} both hold {where}. Stop them, then release or replace the authority of one."
                key = f"lap:{need.id}"
                sheet.attention.append(
                    Attention(key, Urgency.EMERGENCY, "Lap of authority", text, need.began_at, need.subject, _WORST)
                )
    _show_laps(sheet, [need for each in found for need in each.needs if need.kind == "lap"])
    outside = list(selectors.unsettled(sheet.subdivision_ids))
    sheet.records["places"] = [PlaceRecord.of(each) | {"drawn_at": _drawn(each)} for each in outside]
    for place in outside:
        text = f"{places.alarm_text(place)} Declare an overrun, or strike it as a slip."
        sheet.attention.append(
            Attention(place.key, Urgency.EMERGENCY, "Outside its authority", text, place.recorded_at, place.key, _WORST)
        )


def _other(found: list[selectors.Occupant], lap: Need) -> str:
    holding = (each for occupant in found for each in occupant.presences if each.claim_id == lap.about_id)
    return next((each.in_charge.title for each in holding), "another holder")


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
