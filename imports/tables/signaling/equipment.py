"""What stands on the track: signals, track circuits, roadway elements, and the circuits at switches."""

from dataclasses import dataclass, replace
from typing import TypeVar

from imports.columns import Flag, Kind, Speed, Text
from imports.locations import Milepost, SubdivisionName, TrackName
from imports.records import Railway, Record, Subdivision, Switch, Track, blame
from imports.tables.base import Change, Entry, Plan, differing
from imports.tables.mirrored import MirroredTable
from imports.tables.signaling.columns import Direction, Feet, OptionalChoice, Reference
from rulebook import names
from rulebook.signals.plant import ElementKind, Indication, SpringLayout
from rulebook.territory import OPPOSITE, SwitchKind
from signaling import models


@dataclass(frozen=True, kw_only=True)
class Equipment(Record):
    subdivision: str
    track: str
    in_service: bool = True


@dataclass(frozen=True, kw_only=True)
class Signal(Equipment):
    mp: int
    direction: str
    approach_mph: int | None = None
    braking_feet: int | None = None


@dataclass(frozen=True, kw_only=True)
class TrackCircuit(Equipment):
    from_mp: int
    to_mp: int


@dataclass(frozen=True, kw_only=True)
class RoadwayElement(Equipment):
    kind: str
    mp: int
    signal: str | None = None


@dataclass(frozen=True, kw_only=True)
class Turnout(Record):
    subdivision: str
    switch: str
    turnout_mph: int | None = None
    shunt_fouling: bool | None = None
    spring_layout: str = ""
    when_block_occupied: str = ""
    when_train_opposing: str = ""
    when_train_approaching: str = ""
    detection_feet: int | None = None
    time_locking: bool | None = None


E = TypeVar("E", bound=Equipment)
_PLACED = (
    SubdivisionName("subdivision", required=True),
    Text("name", required=True),
    TrackName("track", required=True),
)


def check_direction(record: Record, direction: str, subdivision: Subdivision, plan: Plan) -> None:
    ways = (subdivision.increasing, OPPOSITE.get(subdivision.increasing))
    if direction and subdivision.increasing and direction not in ways:
        detail = f"{record.name} is for {direction}ward trains, but {subdivision.name} runs {ways[0]} and {ways[1]}."
        plan.report.refuse(*blame("direction", record, subdivision), detail)


class EquipmentTable(MirroredTable[E]):
    renamed = {"mp": "position", "from_mp": "low", "to_mp": "high"}
    references = {"subdivision": Subdivision, "track": Track}

    def check(self, plan: Plan) -> None:
        mileposts = [column for column in self.layout.columns if column in self.renamed]
        for _, each in plan.after.sound(self.record):
            if not each.in_service or plan.after.in_doubt(Track, (each.subdivision, each.track)):
                continue
            subdivision, track = (
                plan.after.subdivision(each.subdivision),
                plan.after[Track][each.subdivision, each.track],
            )
            runs = [track.run_at(getattr(each, column)) for column in mileposts]
            if None in runs or len(set(runs)) > 1:
                extent = names.listed(subdivision.between(*run) for run in track.runs)
                detail = f"The {self.singular} {each.name} is not on {track.name}, which runs from {extent}."
                plan.report.refuse(*blame(mileposts[0 if runs[0] is None else -1], each, track), detail)
            self.check_one(each, subdivision, plan)

    def check_one(self, record: E, subdivision: Subdivision, plan: Plan) -> None:
        """Report what else is wrong with one that is in service."""

    def guard(self, change: Change[E], plan: Plan) -> None:
        """An open report's bulletin and duties name the equipment as it was, and its retest needs it in service."""
        column = differing(change, *(c for c in self.layout.columns if c not in ("approach_mph", "braking_feet")))
        if not column or not change.old:
            return
        reports = models.Trouble.objects.filter(repaired_at=None, withdrawn_at=None)
        named = reports.filter(about=f"{self.singular.replace(' ', '_')}:{change.old.id}")
        if self.record is Signal:
            here = plan.after.subdivision(change.old.subdivision).id
            named |= reports.filter(subdivision=here, held_signals__contains=[change.old.name])
        if report := named.first():
            detail = f"{change.old.name} cannot change while signal trouble report {report.id} is open."
            plan.report.refuse(change.new.source, column, detail)


class Signals(EquipmentTable[Signal]):
    name = "signals"
    singular = "signal"
    record = Signal
    model = models.Signal
    columns = (
        *_PLACED,
        Milepost("mp", required=True),
        Direction("direction", required=True),
        Speed("approach_mph"),
        Feet("braking_feet"),
        Flag("in_service"),
    )

    def check_one(self, record: Signal, subdivision: Subdivision, plan: Plan) -> None:
        check_direction(record, record.direction, subdivision, plan)


class TrackCircuits(EquipmentTable[TrackCircuit]):
    name = "track_circuits"
    singular = "track circuit"
    record = TrackCircuit
    model = models.TrackCircuit
    columns = (*_PLACED, Milepost("from_mp", required=True), Milepost("to_mp", required=True), Flag("in_service"))

    def build(self, entry: Entry, old: TrackCircuit | None) -> TrackCircuit:
        new = super().build(entry, old)
        return replace(new, from_mp=min(new.from_mp, new.to_mp), to_mp=max(new.from_mp, new.to_mp))

    def check(self, plan: Plan) -> None:
        super().check(plan)
        for _, circuit in plan.after.sound(TrackCircuit):
            if circuit.from_mp == circuit.to_mp:
                plan.report.refuse(circuit.source, "to_mp", f"The track circuit {circuit.name} has no length.")


class RoadwayElements(EquipmentTable[RoadwayElement]):
    name = "roadway_elements"
    singular = "roadway element"
    record = RoadwayElement
    model = models.RoadwayElement
    references = {**EquipmentTable.references, "signal": Signal}
    columns = (
        *_PLACED,
        Kind("kind", ElementKind, required=True),
        Milepost("mp", required=True),
        Reference("signal", Signal),
        Flag("in_service"),
    )

    def check_one(self, record: RoadwayElement, subdivision: Subdivision, plan: Plan) -> None:
        signal = plan.after[Signal].get((record.subdivision, record.signal or ""))
        if signal and not signal.in_service:
            detail = f"{record.name} is in service, but its signal {signal.name} is not."
            plan.report.refuse(*blame("signal", record, signal), detail)


class Turnouts(MirroredTable[Turnout]):
    name = "turnouts"
    singular = "turnout"
    record = Turnout
    model = models.Turnout
    key_columns = ("subdivision", "switch")
    references = {"subdivision": Subdivision, "switch": Switch}
    columns = (
        SubdivisionName("subdivision", required=True),
        Reference("switch", Switch, required=True),
        Speed("turnout_mph"),
        Flag("shunt_fouling"),
        OptionalChoice("spring_layout", SpringLayout),
        OptionalChoice("when_block_occupied", Indication),
        OptionalChoice("when_train_opposing", Indication),
        OptionalChoice("when_train_approaching", Indication),
        Feet("detection_feet"),
        Flag("time_locking"),
    )

    def title(self, record: Turnout, railway: Railway) -> str:
        return super().title(replace(record, name=railway[Switch][record.subdivision, record.switch].name), railway)

    def check(self, plan: Plan) -> None:
        for key, turnout in plan.after.sound(Turnout):
            switch = plan.after[Switch][key]
            if turnout.spring_layout and switch.kind != SwitchKind.SPRING:
                plan.report.refuse(*blame("spring_layout", turnout, switch), f"{switch.name} is not a spring switch.")
