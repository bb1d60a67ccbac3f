from typing import Any

from django.db.models import QuerySet

from bulletins.bodies import Reason
from crossings import bodies, duties, mistakes, selectors, services
from crossings.models import OPEN, Malfunction
from crossings.records import CrossingRecord, MalfunctionRecord
from gateway.access import DISPATCHERS, EVERYONE, OFFICE
from gateway.routes import Routes
from railroad import territory
from railroad.models import Crossing, Employee
from rulebook.crossing_places import Whereabouts
from rulebook.malfunctions import Kind

routes = Routes()
Data = dict[str, Any]
REPORT = "malfunctions/<int:id>"


def _answer(report: Malfunction, user: Employee) -> Malfunction:
    return selectors.reports(user).get(id=report.id)


@routes.listing("crossings/", EVERYONE, CrossingRecord, bodies.CrossingQuery)
def list_crossings(user: Employee, query: Data) -> QuerySet[Crossing]:
    """A whole DOT number whose check letter does not fit is a 400."""
    return selectors.crossings(search=query["q"], subdivision=query["subdivision"])


@routes.listing("malfunctions/", EVERYONE, MalfunctionRecord, bodies.MalfunctionQuery)
def list_malfunctions(user: Employee, query: Data) -> QuerySet[Malfunction]:
    """An employee gets those that they reported."""
    found = selectors.reports(user)
    if query["subdivision"]:
        found = found.filter(subdivision=territory.current().subdivision(query["subdivision"]).id)
    return found.filter(OPEN if query["open"] else ~OPEN) if "open" in query else found


@routes.create("malfunctions/", EVERYONE, MalfunctionRecord, bodies.NewMalfunction)
def report_malfunction(user: Employee, body: Data) -> Malfunction:
    """Issues the bulletin in the same step. A call about trouble that is already open answers with that report.

    Where the street, milepost and DOT number disagree, each place gets a report, and `doubts` lists them.
    """
    where = Whereabouts(body["crossing"], body["crossing_id"], body["subdivision"], body["mp"])
    caller = services.Caller(body["reporter"], body["caller_name"], body["caller_phone"], body["details"])
    report = services.report_malfunction(
        where=where, kind=Kind(body["kind"]), caller=caller, highway=body["highway"], actor=user
    )
    return _answer(report, user)


@routes.get(f"{REPORT}/", EVERYONE, MalfunctionRecord)
def get_malfunction(user: Employee, id: int) -> Malfunction:
    return selectors.reports(user).get(id=id)


@routes.action(f"{REPORT}/protection/", DISPATCHERS, MalfunctionRecord, bodies.CrossingProtection)
def change_crossing_protection(user: Employee, id: int, body: Data) -> Malfunction:
    """Any change supersedes the bulletin's line, and everyone on that track is told again."""
    return _answer(services.change_protection(malfunction_id=id, dispatcher=user, **body), user)


@routes.action(f"{REPORT}/reissue/", DISPATCHERS, MalfunctionRecord)
def reissue_crossing_bulletin(user: Employee, id: int) -> Malfunction:
    """Rewrite the bulletin's line under the table that the railroad now uses."""
    return _answer(services.reissue(malfunction_id=id, dispatcher=user), user)


@routes.action(f"{REPORT}/repair/", DISPATCHERS, MalfunctionRecord, bodies.CrossingRepair)
def repair_malfunction(user: Employee, id: int, body: Data) -> Malfunction:
    """Closes the report and voids its bulletin. It is refused unless `tested`."""
    return _answer(services.record_repair(malfunction_id=id, dispatcher=user, **body), user)


@routes.action(f"{REPORT}/withdraw/", DISPATCHERS, MalfunctionRecord, Reason)
def withdraw_malfunction(user: Employee, id: int, body: Data) -> Malfunction:
    """For a mistaken report. It voids the bulletin, counts as no repair, and goes on the supervisors' exceptions."""
    return _answer(mistakes.withdraw(malfunction_id=id, dispatcher=user, **body), user)


@routes.action(f"{REPORT}/doubts/<int:doubt_id>/settle/", DISPATCHERS, MalfunctionRecord, bodies.Settlement)
def settle_crossing_doubt(user: Employee, id: int, doubt_id: int, body: Data) -> Malfunction:
    """The call meant this report's place. The others are withdrawn, unless another call or an impact is on them."""
    return _answer(mistakes.settle(malfunction_id=id, doubt_id=doubt_id, dispatcher=user, **body), user)


@routes.action(f"{REPORT}/impact/", OFFICE, MalfunctionRecord, bodies.NewImpact)
def record_crossing_impact(user: Employee, id: int, body: Data) -> Malfunction:
    """Opens the duty to ring the National Response Center within 24 hours of it."""
    return _answer(duties.record_impact(malfunction_id=id, actor=user, **body), user)


@routes.action(f"{REPORT}/duties/<int:duty_id>/close/", OFFICE, MalfunctionRecord, bodies.CrossingDutyDone)
def close_crossing_duty(user: Employee, id: int, duty_id: int, body: Data) -> Malfunction:
    return _answer(duties.close_duty(malfunction_id=id, duty_id=duty_id, actor=user, **body), user)
