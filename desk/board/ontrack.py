from desk.board.sheet import Attention, Sheet, Urgency
from ontrack import activity, selectors
from ontrack.records import ProjectedMovement, TripRecord


def add(sheet: Sheet) -> None:
    trips = list(selectors.all_trips().filter(ended_at=None, subdivision__in=sheet.subdivision_ids).order_by("due_at"))
    sheet.records["trips"] = TripRecord(trips, many=True).data
    sheet.records["projections"] = ProjectedMovement(activity.projections(sheet.subdivision_ids), many=True).data
    for trip in trips:
        if sheet.passed(trip.due_at):
            urgency = Urgency.EMERGENCY if trip.in_slide_zone or trip.escalated_at else Urgency.ALARM
            title = "Check-in missed in a slide zone" if trip.in_slide_zone else "Check-in missed"
            sheet.attention.append(Attention(trip.subject, urgency, title, trip.alarm, trip.due_at, trip.subject))
