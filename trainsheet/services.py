"""Writing on the train sheet (49 CFR 228.17). Only the dispatcher who has the desk does."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from occupants import places
from occupants.models import Place
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import names, times, train_sheet, windows
from rulebook.errors import BadInput, Refusal
from rulebook.territory import OPPOSITE, Subdivision
from trainsheet import selectors
from trainsheet.models import Line

RULE = "49 CFR 228.17"


def record_station_time(
    *,
    subdivision: str,
    train: str,
    kind: Line.Kind,
    place: str,
    direction: str,
    dispatcher: Employee,
    at: datetime | None = None,
) -> Line:
    """`place` is a station, or any other point that the train reports from. It releases no track."""
    with on_sheet(subdivision, dispatcher) as (write, line):
        holder, point = railroad.train(train), windows.place(line, place, field="place")
        name = holder.name
        if direction not in (line.increasing, OPPOSITE[line.increasing]):
            raise BadInput("direction", f"{line.name} runs {line.increasing} and {OPPOSITE[line.increasing]}.")
        station = names.find(place, line.stations)
        position = station.position if station else (point.low.position + point.high.position) // 2
        said = f"{name}, {direction}ward, {'arrived at' if kind == Line.Kind.ARRIVED else kind} {point.name}"
        written = _write(write, kind, at, said, trains=[name], place=point.name, position=position, direction=direction)
        places.record(
            write,
            holder,
            place,
            Place.Source.STATION_TIME,
            on=[line.id],
            subject=written.subject,
            at=written.at,
            is_standing=kind == Line.Kind.ARRIVED,
            going=None if kind == Line.Kind.ARRIVED else direction == line.increasing,
        )
        return written


def record_engines(
    *, subdivision: str, train: str, engines: str, dispatcher: Employee, at: datetime | None = None
) -> Line:
    with on_sheet(subdivision, dispatcher) as (write, _):
        name = railroad.train(train).name
        return _write(write, Line.Kind.ENGINES, at, f"The engines of {name}", trains=[name], text=engines)


def record_weather(
    *, subdivision: str, place: str, conditions: str, dispatcher: Employee, at: datetime | None = None
) -> Line:
    with on_sheet(subdivision, dispatcher) as (write, line):
        name = windows.place(line, place, field="place").name
        return _write(write, Line.Kind.WEATHER, at, f"Weather at {name}", place=name, text=conditions)


def record_unusual_event(
    *, subdivision: str, text: str, dispatcher: Employee, trains: Sequence[str] = (), at: datetime | None = None
) -> Line:
    with on_sheet(subdivision, dispatcher) as (write, _):
        affected = list(dict.fromkeys(railroad.train(each, field="trains").name for each in trains))
        said = f"Unusual event affecting {names.listed(affected)}" if affected else "Unusual event"
        return _write(write, Line.Kind.UNUSUAL, at, said, trains=affected, text=text)


def record_timetable(
    *, subdivision: str, timetable: str, office: str, dispatcher: Employee, at: datetime | None = None
) -> Line:
    """It heads the whole desk's sheet, every day until another is recorded."""
    with on_sheet(subdivision, dispatcher) as (write, _):
        said = f"Timetable in effect at the {office} office"
        return _write(write, Line.Kind.TIMETABLE, at, said, place=office, text=timetable)


def strike(*, line_id: int, reason: str, dispatcher: Employee) -> Line:
    with on_sheet(Line.objects.values_list("subdivision__name", flat=True).get(id=line_id), dispatcher) as (write, _):
        line = selectors.lines().get(id=line_id)
        write.attempt, write.subject = "Striking out a line of the train sheet", line.subject
        if line.struck_at:
            raise Refusal("wrong_state", RULE, "That line is struck out already.")
        line.struck_at, line.struck_reason = write.now, reason
        line.save(update_fields=["struck_at", "struck_reason"])
        summary = f"Struck from the train sheet ({reason}): {line.summary}"
        write.record("sheet.struck", summary, holder=next(iter(line.trains), ""), reason=reason)
        places.strike_those_of(write, line.subject, line.trains, reason)
        return line


@contextmanager
def on_sheet(subdivision: str, dispatcher: Employee) -> Iterator[tuple[Write, Subdivision]]:
    with writing(subdivision, actor=dispatcher, refused="sheet.refused") as write:
        write.require_desk()
        yield write, write.territory.subdivision(subdivision)


def _write(write: Write, kind: Line.Kind, at: datetime | None, said: str, **columns: Any) -> Line:
    assert write.actor
    at, on = train_sheet.happened(at, now=write.now, field="at"), write.territory.subdivisions[write.subdivision_ids[0]]
    ending = f": {columns['text']}" if "text" in columns else "."
    line = Line.objects.create(
        kind=kind,
        subdivision_id=on.id,
        at=at,
        summary=f"{said} at {times.written(at, write.zone, today=write.now)}{ending}",
        recorded_at=write.now,
        recorded_by=write.actor,
        **columns,
    )
    data = {**columns, "at": at}
    if (position := data.pop("position", None)) is not None:
        data["where"] = on.labelled(position, position)
    # An entry has one holder, so an event that affects several trains gets an entry for each.
    for train in line.trains or [""]:
        write.record(f"sheet.{kind}", line.summary, subject=line.subject, holder=train, **data)
    return line
