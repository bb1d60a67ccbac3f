"""Times as a railroad writes them: 24-hour and local to the subdivision."""

import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from rulebook.errors import BadInput


def written(moment: datetime, zone: str, *, today: datetime | None = None) -> str:
    """`1430 hours`, with the date if it is not today's and the zone's name in the hour that happens twice."""
    local = moment.astimezone(ZoneInfo(zone))
    text = f"{local:%H%M} hours"
    if happens_twice(local):
        text += f" {local:%Z}"
    return text if today and local.date() == local_date(today, zone) else f"{text} on {day(local.date())}"


def happens_twice(local: datetime) -> bool:
    """Whether this reading of the clock is in the hour that is repeated when the clocks go back."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def local_date(moment: datetime, zone: str) -> date:
    return moment.astimezone(ZoneInfo(zone)).date()


def day(value: date) -> str:
    return f"{value:%B} {value.day}"


def stamp(moment: datetime, zone: str) -> str:
    return f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%d %H%M %Z}"


def on_day(value: date, text: str, zone: str, *, field: str) -> datetime:
    """The moment of a local time such as `0130` or `0130 AKDT`. One that happens twice, or never, is asked about."""
    clock, name = _clock(text, field)
    readings = _readings(value, clock, zone)
    if not readings:
        raise BadInput(field, f"There is no {clock:%H%M} on {day(value)}: the clocks go forward over it.")
    named = [each for each in readings if name in ("", each.tzname())]
    if len(named) != 1:
        choices = " or ".join(f"{each:%H%M %Z}" for each in readings)
        reason = f"{clock:%H%M} happens twice on {day(value)}" if named else f"{name} is not in use then"
        raise BadInput(field, f"{reason}. Say {choices}.")
    return named[0].astimezone(UTC)


def next_after(moment: datetime, text: str, zone: str, *, field: str) -> datetime:
    """The next time that the local clock reads `text`."""
    clock, _ = _clock(text, field)
    today = moment.astimezone(ZoneInfo(zone))
    readings = _readings(today.date(), clock, zone)
    ahead = any(each.astimezone(UTC) > moment for each in readings) if readings else clock > today.time()
    return on_day(today.date() + timedelta(days=0 if ahead else 1), text, zone, field=field)


def _clock(text: str, field: str) -> tuple[time, str]:
    match = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)\s*([A-Z]{2,5}|[+-]\d{2,4})?", text.strip().upper(), re.ASCII)
    if not match:
        raise BadInput(field, f'"{text}" is not a 24-hour time such as 1430.')
    return time(int(match[1]), int(match[2])), match[3] or ""


def _readings(value: date, clock: time, zone: str) -> list[datetime]:
    """Every moment of that day at which the clock reads so: none, one or two."""
    tz = ZoneInfo(zone)
    moments = sorted({datetime.combine(value, clock.replace(fold=fold), tz).astimezone(UTC) for fold in (0, 1)})
    return [local for moment in moments if (local := moment.astimezone(tz)).time() == clock]
