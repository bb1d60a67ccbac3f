"""The morning's weather, and the engines and crew of the train that is rolling up to Grandview."""

from datetime import timedelta
from typing import Any

from desk.demo.shift import LINE, Shift
from trainsheet import duties, services
from trainsheet.models import Line


def work(shift: Shift) -> None:
    here: dict[str, Any] = {"subdivision": LINE, "dispatcher": shift.dispatcher}
    services.record_weather(place="Anchorage", conditions="Light snow, 21 F, wind north 5", **here)
    services.record_engines(train="ARR 4001", engines="4001, 4015; 18 loads, 6 empties", **here)
    services.record_station_time(train="ARR 4001", kind=Line.Kind.PASSED, place="MP 25", direction="north", **here)
    on_duty = shift.in_hours(-2)
    for each in ("conductor", "engineer"):
        limit = on_duty + timedelta(hours=12)
        duties.go_on_duty(train="ARR 4001", employee=each, position=each, on_duty_at=on_duty, limit_at=limit, **here)
