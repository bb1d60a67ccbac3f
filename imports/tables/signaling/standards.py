"""The railroad's own figures, which the federal sections leave to it: braking distances, aspects and tolerances."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from imports.columns import Day, Kind, Speed, Text
from imports.locations import SubdivisionName
from imports.records import Railway, Record, Subdivision, key_of
from imports.tables.base import Plan
from imports.tables.mirrored import MirroredTable
from imports.tables.signaling.columns import Direction, EndSpeed, Feet, Inches, Lights, StartSpeed
from imports.tables.signaling.equipment import check_direction
from rulebook.signals.plant import DARK, ElementKind, Indication
from signaling import models


@dataclass(frozen=True, kw_only=True)
class BrakingDistance(Record):
    subdivision: str
    from_mph: int
    to_mph: int | None = None
    feet: int
    direction: str = ""


@dataclass(frozen=True, kw_only=True)
class Aspect(Record):
    indication: str
    lights: str = ""
    mph: int | None = None
    lamp_out: str = ""
    marker: str = ""
    marker_missing: str = ""
    effective_on: date | None = None
    filed_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class Tolerance(Record):
    kind: str
    min_height_inches: Decimal
    max_height_inches: Decimal
    min_distance_inches: Decimal
    max_distance_inches: Decimal


class BrakingDistances(MirroredTable[BrakingDistance]):
    name = "braking_distances"
    singular = "braking distance"
    record = BrakingDistance
    model = models.BrakingDistance
    references = {"subdivision": Subdivision}
    columns = (
        SubdivisionName("subdivision", required=True),
        Text("name", required=True),
        StartSpeed("from_mph", required=True),
        EndSpeed("to_mph"),
        Feet("feet", required=True),
        Direction("direction"),
    )

    def check(self, plan: Plan) -> None:
        for _, row in plan.after.sound(BrakingDistance):
            check_direction(row, row.direction, plan.after.subdivision(row.subdivision), plan)
            if row.to_mph and row.to_mph >= row.from_mph:
                plan.report.refuse(row.source, "to_mph", f"Braking from {row.from_mph} mph must end at a lower speed.")


class Aspects(MirroredTable[Aspect]):
    name = "aspects"
    singular = "aspect"
    record = Aspect
    model = models.Aspect
    key_columns = ("name",)
    columns = (
        Text("name", required=True),
        Kind("indication", Indication, required=True),
        Lights("lights"),
        Speed("mph"),
        Text("lamp_out"),
        Text("marker"),
        Text("marker_missing"),
        Day("effective_on"),
        Day("filed_on"),
    )

    def check(self, plan: Plan) -> None:
        known = plan.after[Aspect]
        for _, aspect in plan.after.sound(Aspect):
            for column in ("lamp_out", "marker_missing"):
                key = key_of(text := getattr(aspect, column))
                if text and key != (DARK,) and key not in known and not plan.after.in_doubt(Aspect, key):
                    nearest = plan.report.nearest(text, [DARK, *(each.name for each in known.values())])
                    hint = f" Did you mean {nearest}?" if nearest else ""
                    plan.report.refuse(aspect.source, column, f'"{text}" is neither an aspect nor {DARK}.{hint}')
            if aspect.marker_missing and not aspect.marker:
                plan.report.refuse(aspect.source, "marker", "Name the marker that may be missing.")
            if aspect.effective_on and aspect.effective_on.year > 2200:
                plan.report.refuse(aspect.source, "effective_on", f"{aspect.effective_on} is too far ahead.")


class Tolerances(MirroredTable[Tolerance]):
    name = "tolerances"
    singular = "tolerance"
    record = Tolerance
    model = models.Tolerance
    key_columns = ("kind",)
    columns = (
        Kind("kind", ElementKind, required=True),
        Inches("min_height_inches", required=True),
        Inches("max_height_inches", required=True),
        Inches("min_distance_inches", required=True),
        Inches("max_distance_inches", required=True),
    )

    def title(self, record: Tolerance, railway: Railway) -> str:
        return record.kind

    def check(self, plan: Plan) -> None:
        for _, row in plan.after.sound(Tolerance):
            for measure in ("height", "distance"):
                if getattr(row, f"min_{measure}_inches") > getattr(row, f"max_{measure}_inches"):
                    plan.report.refuse(row.source, f"max_{measure}_inches", f"This is less than min_{measure}_inches.")
