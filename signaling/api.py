from typing import Any, TypeVar

from django.db.models import QuerySet

from audit import clock
from bulletins.bodies import Reason
from gateway.access import DISPATCHERS, EVERYONE, OFFICE
from gateway.routes import Routes
from railroad import territory
from railroad.models import Employee
from railroad.templatetags.railroad import home_zone
from rulebook import times
from rulebook.errors import BadInput
from rulebook.signals.testing import PROCEDURES, Check
from rulebook.signals.trouble import TroubleKind
from signaling import bodies, duties, equipment, forms, maintainers, repairs, selectors, services, testing
from signaling.models import SignalTest, Trouble
from signaling.models.trouble import OPEN
from signaling.records import SignalChoices, SignalReportRecord, SignalReview, SignalTestRecord
from signaling.services import Limits, Named

routes = Routes()
Data = dict[str, Any]
M = TypeVar("M", Trouble, SignalTest)
REPORT = "signal-reports/<int:id>"


def _on(found: QuerySet[M], subdivision: str) -> QuerySet[M]:
    return found.filter(subdivision=territory.current().subdivision(subdivision).id) if subdivision else found


def _named(body: Data) -> Named | None:
    given = [Named(field, body[field]) for field in equipment.FIELDS if body[field]]
    extra = [each.field for each in given[1:]]
    extra += [field for field in ("to", "track") if body.get(field) and not body.get("from")]
    if given and extra:
        raise BadInput(extra[0], f"Give this or {given[0].field}, not both.")
    return given[0] if given else None


@routes.get("signal-equipment/", EVERYONE, SignalChoices)
def get_signal_equipment(user: Employee) -> Data:
    qualified = maintainers.qualified_on(times.local_date(clock.now(), home_zone())) if user.role in OFFICE else []
    return forms.choices() | {"maintainers": [{"username": each.username, "name": each.name} for each in qualified]}


@routes.get("signal-review/", EVERYONE, SignalReview, bodies.SignalReviewQuery)
def get_signal_review(user: Employee, query: Data) -> Data:
    """What the territory files do not say is `not_checked`, never `passed`."""
    return {"findings": equipment.review(query["subdivision"])}


@routes.listing("signal-reports/", EVERYONE, SignalReportRecord, bodies.SignalReportQuery)
def list_signal_reports(user: Employee, query: Data) -> QuerySet[Trouble]:
    """An employee who is not qualified for signal work gets those that they reported."""
    found = _on(selectors.reports(user), query["subdivision"])
    return found.filter(OPEN if query["open"] else ~OPEN) if "open" in query else found


@routes.create("signal-reports/", EVERYONE, SignalReportRecord, bodies.NewSignalReport)
def report_signal_trouble(user: Employee, body: Data) -> Trouble:
    """Issues the bulletin in the same step. A report of a fault that is already open answers with that report."""
    named = _named(body)
    if not named and not body["from"]:
        raise BadInput("from", "Say where: name the equipment, or give a milepost.")
    place = Limits(body["from"], body["to"], body["track"])
    report = services.report_trouble(
        kind=TroubleKind(body["kind"]),
        subdivision=body["subdivision"],
        where=named or place,
        also=place if named and body["from"] else None,
        description=body["description"],
        reported_by=body["reported_by"],
        actor=user,
    )
    return get_signal_report(user, report.id)


@routes.get(f"{REPORT}/", EVERYONE, SignalReportRecord)
def get_signal_report(user: Employee, id: int) -> Trouble:
    return selectors.reports(user).get(id=id)


@routes.action(f"{REPORT}/repair/", DISPATCHERS, SignalReportRecord, bodies.SignalRepair)
def repair_signal_trouble(user: Employee, id: int, body: Data) -> Trouble:
    """Closes the report and voids its bulletin. It is refused unless `tested` and every failed test is made good."""
    repairs.record_repair(report_id=id, dispatcher=user, **body)
    return get_signal_report(user, id)


@routes.action(f"{REPORT}/withdraw/", DISPATCHERS, SignalReportRecord, Reason)
def withdraw_signal_report(user: Employee, id: int, body: Data) -> Trouble:
    """For a mistaken report. It voids the bulletin, counts as no repair, and goes on the supervisors' exceptions."""
    repairs.withdraw(report_id=id, dispatcher=user, **body)
    return get_signal_report(user, id)


@routes.action(f"{REPORT}/duties/<int:duty_id>/close/", OFFICE, SignalReportRecord, bodies.SignalDutyDone)
def close_signal_duty(user: Employee, id: int, duty_id: int, body: Data) -> Trouble:
    duties.close_duty(report_id=id, duty_id=duty_id, actor=user, **body)
    return get_signal_report(user, id)


@routes.listing("signal-tests/", EVERYONE, SignalTestRecord, bodies.SignalTestQuery)
def list_signal_tests(user: Employee, query: Data) -> QuerySet[SignalTest]:
    found = _on(selectors.tests(user), query["subdivision"])
    return found.filter(outcome=query["outcome"]) if "outcome" in query else found


@routes.create("signal-tests/", EVERYONE, SignalTestRecord, bodies.NewSignalTest)
def record_signal_test(user: Employee, body: Data) -> SignalTest:
    """Give the readings, not a verdict. One that fails opens a report and issues its bulletin in the same step.

    It does so even when the test is refused because its maker is not qualified for signal work.
    """
    check = Check(body["kind"])
    if not (named := _named(body)):
        raise BadInput(PROCEDURES[check].made_on, "Name what was tested.")
    given = {field: body[field] for field in ("subdivision", "readings", "tested_by", "note")}
    return testing.record_test(check=check, on=named, actor=user, **given)


@routes.get("signal-tests/<int:id>/", EVERYONE, SignalTestRecord)
def get_signal_test(user: Employee, id: int) -> SignalTest:
    return selectors.tests(user).get(id=id)
