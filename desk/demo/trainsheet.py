"""The morning's weather, the trains' times, and the engines and crew of the one that is rolling up to Grandview."""

from datetime import timedelta
from typing import Any

from desk.demo.shift import LINE, Shift
from trainsheet import duties, services
from trainsheet.models import Line


def run_from_seward(shift: Shift) -> None:
    train: dict[str, Any] = {"train": "ARR 4001", "subdivision": LINE, "dispatcher": shift.dispatcher}
    services.record_engines(engines="4001, 4015; 18 loads, 6 empties", **train)
    on_duty = shift.in_hours(-1)
    for each in ("conductor", "engineer"):
        duties.go_on_duty(
            employee=each, position=each, on_duty_at=on_duty, limit_at=on_duty + timedelta(hours=12), **train
        )
    for minutes, kind, place in ((1, "departed", "Seward"), (20, "passed", "Divide"), (21, "passed", "MP 25")):
        shift.past.wait(minutes)
        report(shift, "ARR 4001", kind, place, "north")


def report(shift: Shift, train: str, kind: str, place: str, direction: str, *, on: str = LINE) -> None:
    """A station time, which is also the train's last known place."""
    services.record_station_time(
        train=train, kind=Line.Kind(kind), place=place, direction=direction, subdivision=on, dispatcher=shift.dispatcher
    )


def work(shift: Shift) -> None:
    report(shift, "ARR 4001", "passed", "Moose Pass", "north")
    report(shift, "ARR 4318", "passed", "MP 58", "south")
    report(shift, "ARR 4006", "passed", "Chase", "north")
    report(shift, "ARR 4324", "passed", "MP 121", "north")
    conditions = "Light snow, 21 F, wind north 5"
    services.record_weather(subdivision=LINE, place="Anchorage", conditions=conditions, dispatcher=shift.dispatcher)
