from datetime import datetime

from django import template

from rulebook import times, windows
from trainsheet.sheet import Sheet

register = template.Library()


@register.filter
def on(moment: datetime | None, sheet: Sheet) -> str:
    """`1430`, with the date if it is not the sheet's. One sheet keeps one clock, whatever zones its desk covers."""
    day, _ = windows.day_bounds(sheet.day, sheet.time_zone)
    return times.written(moment, sheet.time_zone, today=day).replace(" hours", "") if moment else ""
