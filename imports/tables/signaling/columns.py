import re
from dataclasses import dataclass
from decimal import Decimal

from imports.columns import Choice, Column, Context, Speed, Undecidable
from imports.records import Record, key_of
from rulebook import names
from rulebook.errors import BadInput
from rulebook.signals import plant
from rulebook.territory import OPPOSITE


@dataclass(frozen=True)
class Reference(Column):
    """The name of another record on the row's subdivision."""

    kind: type[Record]
    locates = True

    def read(self, text: str, context: Context) -> str:
        subdivision, known = context["subdivision"], context.railway[self.kind]
        if key_of(subdivision, text) in known:
            return names.key(text)
        if context.railway.in_doubt(self.kind, key_of(subdivision, text)):
            raise Undecidable
        nearest = context.report.nearest(text, (each.name for key, each in known.items() if key[0] == subdivision))
        raise BadInput(
            "", f'{context.railway.subdivision(subdivision).name} has no {self.name} named "{text}".', nearest
        )

    def write(self, value: str, context: Context) -> str:
        return context.railway[self.kind][context["subdivision"], value].name


class OptionalChoice(Choice):
    blank = ""


class Direction(Column):
    blank = ""
    locates = True

    def read(self, text: str, context: Context) -> str:
        word = re.sub(r" ?(ward|bound)$", "", text.casefold())
        if found := next((each for each in OPPOSITE if word in (each, each[0])), None):
            return found
        raise BadInput("", f'"{text}" is not north, south, east or west.')


class Feet(Column):
    locates = True

    def read(self, text: str, context: Context) -> int:
        match = re.fullmatch(r"(\d{1,5}|\d\d?[, ]\d{3})(?:[.,]0{1,2})? ?(?:ft|feet)?", text, re.ASCII | re.IGNORECASE)
        if not match or not int(digits := re.sub(r"\D", "", match[1])):
            raise BadInput("", f'"{text}" is not a whole number of feet from 1 to 99999.')
        return int(digits)


class StartSpeed(Speed):
    locates = True


class EndSpeed(Speed):
    def read(self, text: str, context: Context) -> int | None:  # type: ignore[override]
        return None if re.fullmatch(r"0+([.,]0+)?|stop", text.casefold()) else super().read(text, context)


class Inches(Column):
    locates = True

    def read(self, text: str, context: Context) -> Decimal:
        return plant.inches(text)

    def write(self, value: Decimal, context: Context) -> str:
        return plant.figure(value)


class Lights(Column):
    blank = ""

    def read(self, text: str, context: Context) -> str:
        return plant.lights(text)
