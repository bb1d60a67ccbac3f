from typing import Any

from audit import clock
from gateway.access import EVERYONE
from gateway.bodies import Body, optional_text
from gateway.routes import Routes
from occupants import selectors
from occupants.records import Occupants
from railroad import selectors as railroad
from railroad import territory as stored
from railroad.models import Employee

routes = Routes()


class OccupantQuery(Body):
    subdivision = optional_text()
    holder = optional_text()


@routes.get("occupants/", EVERYONE, Occupants, OccupantQuery)
def list_occupants(user: Employee, query: dict[str, Any]) -> dict[str, Any]:
    """Who is on the track, where each was last heard from, and what each has been told.

    An employee sees themselves and their train.
    """
    territory, now = stored.current(), clock.now()
    on = [territory.subdivision(query["subdivision"]).id] if query["subdivision"] else None
    wanted = {railroad.holder(query["holder"]).id} if query["holder"] else None
    if user.role == Employee.Role.EMPLOYEE:
        own = set(railroad.holders_for(user).values_list("id", flat=True))
        wanted = own if wanted is None else own & wanted
    if wanted is None:
        found = selectors.everyone(territory, now=now, subdivision_ids=on)
    else:
        found = selectors.presences_of(territory, wanted, now=now)
        found = [each for each in found if on is None or any(span.subdivision_id in on for span in each.spans)]
    return {"results": selectors.occupants(found), "next": None}
