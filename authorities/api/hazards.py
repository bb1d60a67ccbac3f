from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from authorities import selectors
from authorities.api import bodies
from authorities.api.records import HazardRecord, SwitchReportRecord
from authorities.models import Hazard, SwitchReport
from authorities.services import hazards, mistaken_hazards, switches
from bulletins.bodies import Reason
from gateway.access import DISPATCHERS, EVERYONE
from gateway.bodies import Body, Choice, Day, Text, optional_text
from gateway.paging import Page
from gateway.routes import Routes
from railroad import selectors as railroad
from railroad.models import Employee
from rulebook.releases import Position

routes = Routes()
Data = dict[str, Any]


class Reporter(Body):
    reported_by = Text(help_text="A username or a train.")


class NewSwitchReport(Reporter):
    subdivision = Text()
    switch = Text()
    position = Choice(Position)


class SwitchReportQuery(Page):
    day = Day(required=False)
    reported_by = optional_text()


class NewHazard(Reporter, bodies.OnATrack):
    kind = Choice([Hazard.Kind.EQUIPMENT_LEFT, Hazard.Kind.DERAIL_SET])
    description = optional_text(200)


class HazardQuery(Page):
    live = serializers.BooleanField(required=False)


class MistakenHazard(Reason):
    reported_by = optional_text(help_text="Whose report it was, where several people have reported one switch.")


@routes.listing("switch-reports/", EVERYONE, SwitchReportRecord, SwitchReportQuery)
def list_switch_reports(user: Employee, query: Data) -> QuerySet[SwitchReport]:
    """The switch awareness record (8.3.2)."""
    found = railroad.only_own(selectors.switch_reports(query.get("day")), user, field="reported_by")
    name = query["reported_by"]
    return found.filter(reported_by=railroad.holder(name, field="reported_by")) if name else found


@routes.create("switch-reports/", EVERYONE, SwitchReportRecord, NewSwitchReport)
def report_switch(user: Employee, body: Data) -> SwitchReport:
    """A reversed one is written into every later authority until an employee at the switch reports it normal.

    Anyone may report one reversed or damaged, and `reported_by` may then be someone whom Clearpoint does not know.
    """
    return switches.report_switch(actor=user, **body | {"position": Position(body["position"])})


@routes.listing("hazards/", EVERYONE, HazardRecord, HazardQuery)
def list_hazards(user: Employee, query: Data) -> QuerySet[Hazard]:
    """Reversed and damaged switches, derails, equipment left, overruns and emergencies."""
    return selectors.hazards().filter(cleared_at__isnull=query["live"]) if "live" in query else selectors.hazards()


@routes.create("hazards/", EVERYONE, HazardRecord, NewHazard)
def report_hazard(user: Employee, body: Data) -> Hazard:
    """From anyone. Where the track and the points disagree, all that they may mean is protected."""
    return hazards.report_hazard(
        kind=Hazard.Kind(body["kind"]),
        where=bodies.between(body),
        description=body["description"],
        reported_by=body["reported_by"],
        actor=user,
    )


@routes.action("hazards/<int:id>/clear/", DISPATCHERS, HazardRecord, Reporter)
def clear_hazard(user: Employee, id: int, body: Data) -> Hazard:
    """A reversed switch is cleared by a switch report instead."""
    return hazards.clear_hazard(hazard_id=id, actor=user, **body)


@routes.action("hazards/<int:id>/withdraw/", DISPATCHERS, HazardRecord, MistakenHazard)
def withdraw_hazard(user: Employee, id: int, body: Data) -> Hazard:
    """For one that was reported or entered by mistake. A switch that someone else has also reported stays protected."""
    return mistaken_hazards.withdraw(hazard_id=id, dispatcher=user, **body)
