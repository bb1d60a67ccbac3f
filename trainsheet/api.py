from typing import Any

from gateway.access import DISPATCHERS, OFFICE
from gateway.routes import Routes
from railroad.models import Employee
from trainsheet import bodies, chart, duties, services, sheet
from trainsheet.models import Duty, Line
from trainsheet.records import DutyRecord, SheetLine, TimeDistanceChart, TrainSheet

routes = Routes()
Data = dict[str, Any]


@routes.get("train-sheet/", OFFICE, TrainSheet, bodies.SheetQuery)
def get_train_sheet(user: Employee, query: Data) -> sheet.Sheet:
    """One desk's record of train movements for a local day (49 CFR 228.17)."""
    return sheet.for_day(**query)


@routes.get("train-sheet/chart/", OFFICE, TimeDistanceChart, bodies.ChartQuery)
def get_chart(user: Employee, query: Data) -> chart.Chart:
    """Trains' reported positions, and the track that authorities and Form Bs covered."""
    return chart.for_day(first=query.pop("from"), last=query.pop("to"), **query)


@routes.create("train-sheet/station-times/", DISPATCHERS, SheetLine, bodies.NewStationTime)
def record_station_time(user: Employee, body: Data) -> Line:
    """It releases no track."""
    return services.record_station_time(dispatcher=user, **body)


@routes.create("train-sheet/engines/", DISPATCHERS, SheetLine, bodies.NewEngines)
def record_engines(user: Employee, body: Data) -> Line:
    return services.record_engines(dispatcher=user, **body)


@routes.create("train-sheet/weather/", DISPATCHERS, SheetLine, bodies.NewWeather)
def record_weather(user: Employee, body: Data) -> Line:
    return services.record_weather(dispatcher=user, **body)


@routes.create("train-sheet/unusual-events/", DISPATCHERS, SheetLine, bodies.NewUnusualEvent)
def record_unusual_event(user: Employee, body: Data) -> Line:
    return services.record_unusual_event(dispatcher=user, **body)


@routes.create("train-sheet/timetables/", DISPATCHERS, SheetLine, bodies.NewTimetable)
def record_timetable(user: Employee, body: Data) -> Line:
    """It heads the sheet of that subdivision's desk until another is recorded."""
    return services.record_timetable(dispatcher=user, **body)


@routes.action("train-sheet/lines/<int:id>/strike/", DISPATCHERS, SheetLine, bodies.StrikeOut)
def strike_line(user: Employee, id: int, body: Data) -> Line:
    """Strike out a mistake. It stays on the sheet, with the reason."""
    return services.strike(line_id=id, dispatcher=user, **body)


@routes.create("train-sheet/duties/", DISPATCHERS, DutyRecord, bodies.NewDuty)
def go_on_duty(user: Employee, body: Data) -> Duty:
    return duties.go_on_duty(dispatcher=user, **body)


@routes.action("train-sheet/duties/<int:id>/limit/", DISPATCHERS, DutyRecord, bodies.StatedLimit)
def restate_limit(user: Employee, id: int, body: Data) -> Duty:
    return duties.restate_limit(duty_id=id, dispatcher=user, **body)


@routes.action("train-sheet/duties/<int:id>/off/", DISPATCHERS, DutyRecord, bodies.OffDuty)
def go_off_duty(user: Employee, id: int, body: Data) -> Duty:
    return duties.go_off_duty(duty_id=id, dispatcher=user, **body)
