"""Each kind of column reads a cell's text into a value, and writes the value back."""

import re
import zoneinfo
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from datetime import UTC, date, datetime
from functools import cache
from typing import Any, ClassVar

from imports.files.sheets import heading_key
from imports.problems import Report
from imports.records import Railway
from railroad.models import NAME_LENGTH
from rulebook import dot_numbers, names
from rulebook.errors import BadInput

AS_STORED: Any = object()


class Undecidable(Exception):
    """The cell depends on another that is bad, and that one has been reported."""


@dataclass
class Context:
    """What a cell may depend on: the records so far, and the earlier columns of its own row."""

    railway: Railway
    values: Mapping[str, Any]
    report: Report = field(default_factory=Report)
    failed: set[str] = field(default_factory=set)

    def __getitem__(self, column: str) -> Any:
        if column in self.failed:
            raise Undecidable
        return self.values.get(column)


@dataclass(frozen=True)
class Column:
    name: str
    _: KW_ONLY
    required: bool = False  # The header must have it, and unless `may_be_blank`, so must every row.
    may_be_blank: bool = False

    blank: ClassVar[Any] = None
    locates: ClassVar[bool] = False  # Without it the row cannot be placed on the railroad and checked further.

    def read(self, text: str, context: Context) -> Any:
        raise NotImplementedError

    def write(self, value: Any, context: Context) -> str:
        return str(value)


@dataclass(frozen=True)
class Text(Column):
    length: int = NAME_LENGTH
    blank = ""

    def read(self, text: str, context: Context) -> str:
        if len(text) > self.length:
            raise BadInput("", f"This has {len(text)} characters, and the limit is {self.length}.")
        if self.required and not any(map(str.isalnum, text)):
            raise BadInput("", f'"{text}" has no letter or digit in it.')
        return text


class Flag(Column):
    blank = AS_STORED  # An empty cell must never qualify or reactivate anyone.

    def read(self, text: str, context: Context) -> bool:
        if text.casefold() in ("yes", "y", "true", "t", "1", "1.0", "1,0"):
            return True
        if text.casefold() in ("no", "n", "false", "f", "0", "0.0", "0,0"):
            return False
        raise BadInput("", f'"{text}" is neither yes nor no.')

    def write(self, value: bool, context: Context) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Choice(Column):
    among: Iterable[str]

    def read(self, text: str, context: Context) -> str:
        choices = {heading_key(choice): str(choice) for choice in self.among}
        if heading_key(text) not in choices:
            detail = f'"{text}" is not one of {", ".join(choices.values())}.'
            raise BadInput("", detail, context.report.nearest(text, choices.values()))
        return choices[heading_key(text)]


class Kind(Choice):
    locates = True


class Speed(Column):
    def read(self, text: str, context: Context) -> int:
        match = re.fullmatch(r"0*(\d{1,3})(?:[.,]0{1,2})? ?(?:mph)?", text, re.ASCII | re.IGNORECASE)
        if not match or not 1 <= int(match[1]) <= 250:
            raise BadInput("", f'"{text}" is not a whole number of miles per hour from 1 to 250.')
        return int(match[1])


class Day(Column):
    """A spreadsheet rewrites dates to suit its locale, so any form is read that can mean only one day."""

    def read(self, text: str, context: Context) -> date:
        days = set()
        for form in _DAY_FORMS:
            with suppress(ValueError):
                days.add(datetime.strptime(_words_of_day(text), form).replace(tzinfo=UTC).date())
        if len(days) == 1:
            return days.pop()
        cause = f"could be {' or '.join(map(str, sorted(days)))}" if days else "is not a day of the calendar"
        raise BadInput("", f'"{text}" {cause}. Write it as year-month-day, such as 2031-12-31.')


_DAY_FORMS = ("%Y %m %d", "%m %d %Y", "%d %m %Y", "%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y")


def _words_of_day(text: str) -> str:
    return re.sub(r"[-/., ]+", " ", re.sub(r"[ T]0?0:00(:00)?$", "", text))


class TimeZone(Column):
    def read(self, text: str, context: Context) -> str:
        zones = _zones()
        if found := zones.get(names.key(text).replace("_", "")):
            return found
        by_city = {zone.rpartition("/")[2]: zone for zone in zones.values() if "/" in zone}
        city = context.report.nearest(text.rpartition("/")[2], by_city)
        raise BadInput("", f'"{text}" is not a time zone such as America/Chicago.', by_city[city] if city else None)


@cache
def _zones() -> dict[str, str]:
    zones = sorted(zoneinfo.available_timezones() - {"localtime", "Factory"}, reverse=True)
    return {names.key(zone).replace("_", ""): zone for zone in zones}


class DotNumber(Column):
    blank = ""

    def read(self, text: str, context: Context) -> str:
        return dot_numbers.parse(text)
