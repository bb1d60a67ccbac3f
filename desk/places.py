"""Striking a reported place as a slip. A station time is struck from the train sheet in the same step."""

from occupants import places, selectors
from occupants.models import Place
from railroad.models import Employee
from railroad.writes import writing
from trainsheet import services as sheet


def strike(*, place_id: int, reason: str, dispatcher: Employee) -> Place:
    place = selectors.places().get(id=place_id)
    if place.source == Place.Source.STATION_TIME and not place.settled_at:
        sheet.strike(line_id=int(place.subject.partition(":")[2]), reason=reason, dispatcher=dispatcher)
    else:
        with writing([place.subdivision_id], actor=dispatcher, refused="place.refused") as write:
            write.require_desk()
            write.attempt, write.subject = "Striking a reported place", place.key
            places.strike(write, selectors.places().get(id=place_id), reason)
    return selectors.places().get(id=place_id)
