"""The train sheet's two reminders. Both follow from the clock, so they show with or without the worker."""

from desk.board.sheet import Attention, Sheet, Urgency
from railroad.models import Desk
from rulebook import times, train_sheet
from trainsheet import selectors
from trainsheet.models import Line
from trainsheet.records import DutyRecord


def add(sheet: Sheet) -> None:
    _hours(sheet)
    _weather(sheet)


def _hours(sheet: Sheet) -> None:
    found = list(selectors.on_duty(sheet.subdivision_ids))
    sheet.records["duties"] = DutyRecord(found, many=True).data
    for duty in found:
        by = times.written(duty.limit_at, duty.subdivision.time_zone, today=sheet.now)
        warn_at = duty.limit_at - train_sheet.HOURS_WARNING
        if sheet.passed(duty.limit_at):
            title, text = "Hours of service expired", f"{duty.who} was to be off duty by {by}."
            key = f"expired:{duty.subject}"
            sheet.attention.append(Attention(key, Urgency.ALARM, title, text, duty.limit_at, duty.subject))
        elif sheet.passed(warn_at):
            title, text = "Hours of service", f"{duty.who} must be off duty by {by}."
            sheet.attention.append(Attention(duty.subject, Urgency.PROMPT, title, text, warn_at, duty.subject))


def _weather(sheet: Sheet) -> None:
    last = selectors.latest(Line.Kind.WEATHER, sheet.subdivision_ids)
    taken = Desk.objects.filter(subdivisions__in=sheet.subdivision_ids).values_list("taken_at", flat=True).first()
    due = train_sheet.weather_due(last_report=last.at if last else None, desk_taken=taken)
    if due and sheet.passed(due):
        text = "The train sheet needs the weather every six hours."
        sheet.attention.append(Attention("weather", Urgency.ROUTINE, "Weather due", text, due, "weather:0"))
