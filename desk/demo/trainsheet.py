"""The morning's weather, and the engines, crew and times of the train that is rolling up to Grandview."""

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
        services.record_station_time(kind=Line.Kind(kind), place=place, direction="north", **train)


def work(shift: Shift) -> None:
    conditions = "Light snow, 21 F, wind north 5"
    services.record_weather(subdivision=LINE, place="Anchorage", conditions=conditions, dispatcher=shift.dispatcher)
