"""Maintainers' test records. The rulebook gives the verdict, and a failure is protected in the same step."""

from decimal import Decimal
from functools import partial
from typing import NoReturn

from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook.errors import BadInput, Forbidden, inside
from rulebook.signals import testing
from rulebook.signals.findings import Outcome
from rulebook.signals.plant import Plant, RoadwayElement, TrackCircuit, Turnout
from rulebook.signals.testing import PROCEDURES, Check, Readings, Standards
from signaling import equipment, maintainers, services
from signaling.equipment import Target
from signaling.models import SignalTest
from signaling.services import Fault, Named


def record_test(
    *,
    check: Check,
    subdivision: str,
    on: Named,
    readings: Readings,
    actor: Employee,
    tested_by: str = "",
    note: str = "",
) -> SignalTest:
    with writing(subdivision, actor=actor, refused="signal_test.refused") as write:
        write.attempt = "A signal test record"
        tester = railroad.employee(tested_by, field="tested_by") if tested_by else actor
        if tester != actor and actor.role == Employee.Role.EMPLOYEE:
            raise Forbidden("Only a dispatcher or supervisor can record someone else's test.")
        if on.field != (made_on := PROCEDURES[check].made_on):
            raise BadInput(made_on, f"This test is made on a {made_on.replace('_', ' ')}.")
        here = write.territory.subdivisions[write.subdivision_ids[0]]
        fitted = equipment.plant_with_junctions(write.territory, here.id)
        target = equipment.find(here, fitted, on.field, on.name)
        standards = _standards(write, fitted, check, target)
        with inside("readings"):
            verdict = testing.judge(check, readings, standards)
        fault = services.fault_of(write, fitted, verdict.trouble, target) if verdict.trouble else None
        if not maintainers.is_qualified(write, tester):
            _refuse(write, tester, fault, verdict.detail)
        test = SignalTest(
            subdivision_id=here.id,
            kind=check,
            about=target.about,
            equipment=target.title,
            readings={name: str(value) if isinstance(value, Decimal) else value for name, value in readings.items()},
            note=note,
            section=verdict.section,
            outcome=verdict.outcome,
            detail=verdict.detail,
            tested_by=tester,
            recorded_by=actor,
            recorded_at=write.now,
        )
        summary = f"{test.title} by {tester.name}: {verdict.outcome.label} (49 CFR {test.section}). {test.detail}"
        if fault:
            test.trouble = services.protect(write, fault, description=test.detail, reported_by=tester.name)
        test.save()
        write.record("signal_test.recorded", summary, subject=f"signal_test:{test.id}", outcome=test.outcome)
        if test.outcome == Outcome.PASSED:
            _make_good(write, test)
        return test


def _refuse(write: Write, tester: Employee, fault: Fault | None, found: str) -> NoReturn:
    """Their word passes nothing. But anyone may report trouble, so what they found wrong is protected."""
    if fault is None:
        raise maintainers.refusal(tester)
    write.even_if_refused.append(partial(services.protect, write, fault, description=found, reported_by=tester.name))
    remark = "The reading shows trouble, which has been reported and protected. Tell the dispatcher by radio too."
    raise maintainers.refusal(tester, remark=remark)


def _standards(write: Write, fitted: Plant, check: Check, target: Target) -> Standards:
    match target.equipment:
        case RoadwayElement(name=name, kind=kind):
            testing.check_element(check, name, kind)
            return Standards(tolerance=equipment.tolerance(kind))
        case TrackCircuit(track_id=track_id, low=low, high=high):
            described = {turnout.switch_id: turnout for turnout in fitted.turnouts}
            inside_it = write.territory.switches_fouled(write.territory.tracks[track_id].span(low, high))
            return Standards(turnouts=[described.get(switch.id, Turnout(switch.id)) for switch in inside_it])
    return Standards()


def _make_good(write: Write, passed: SignalTest) -> None:
    """This frees the report for the desk to close. It does not close it."""
    same = SignalTest.objects.filter(kind=passed.kind, about=passed.about, made_good_by=None, trouble__isnull=False)
    for failed in same.select_related("trouble"):
        if failed.trouble and testing.repeats(failed.readings, passed.readings):
            failed.made_good_by = passed
            failed.save(update_fields=["made_good_by"])
            summary = f"{failed.trouble.title}: test {passed.id} repeats test {failed.id}, and passes. {passed.detail}"
            write.record("signal_trouble.retested", summary, subject=failed.trouble.subject)
