"""Columns that say where something is: its subdivision, its track and its milepost."""

import re
from dataclasses import dataclass

from imports import limits
from imports.columns import Column, Context, Undecidable
from imports.records import Subdivision, Track, key_of
from rulebook import mileposts, names
from rulebook.errors import BadInput
from rulebook.mileposts import Scale


class Prefix(Column):
    blank = ""
    locates = True

    def read(self, text: str, context: Context) -> str:
        if not re.fullmatch(r"[A-Za-z]{1,3}", text) or text.upper().startswith("MP"):
            raise BadInput("", f'"{text}" is not a milepost prefix, which is one to three letters other than MP.')
        return text.upper()


class Equations(Column):
    blank = ""
    locates = True

    def read(self, text: str, context: Context) -> str:
        if text.count("=") > limits.EQUATIONS:
            raise BadInput("", f"A subdivision may have up to {limits.EQUATIONS} equations.")
        return mileposts.checked_equations(text, prefix=context["prefix"] or "")


class SubdivisionName(Column):
    locates = True

    def read(self, text: str, context: Context) -> str:
        known = context.railway[Subdivision]
        if context.railway.in_doubt(Subdivision, key_of(text)):
            raise Undecidable
        if key_of(text) not in known:
            nearest = context.report.nearest(text, (subdivision.name for subdivision in known.values()))
            hint = "" if known else " Import subdivisions.csv first, or with this file."
            raise BadInput("", f'There is no subdivision named "{text}".{hint}', nearest)
        return names.key(text)

    def write(self, value: str, context: Context) -> str:
        return context.railway.subdivision(value).name


@dataclass(frozen=True)
class _OnSubdivision(Column):
    on: str = "subdivision"  # The column that names its subdivision. Where that is blank, the row's own.
    locates = True

    def subdivision_key(self, context: Context) -> str:
        return context[self.on] or context["subdivision"]


class TrackName(_OnSubdivision):
    def read(self, text: str, context: Context) -> str:
        subdivision, known = self.subdivision_key(context), context.railway[Track]
        if key_of(subdivision, text) in known:
            return names.key(text)
        if context.railway.in_doubt(Track, key_of(subdivision, text)):
            raise Undecidable
        nearest = context.report.nearest(text, (t.name for t in known.values() if t.subdivision == subdivision))
        raise BadInput("", f'{context.railway.subdivision(subdivision).name} has no track named "{text}".', nearest)

    def write(self, value: str, context: Context) -> str:
        return context.railway[Track][self.subdivision_key(context), value].name


class Milepost(_OnSubdivision):
    def read(self, text: str, context: Context) -> int:
        subdivision = context.railway.subdivision(self.subdivision_key(context))
        return _position(text, subdivision.scale, subdivision)

    def write(self, value: int, context: Context) -> str:
        return context.railway.subdivision(self.subdivision_key(context)).scale.label(value)


class SubdivisionEnd(Column):
    locates = True

    def read(self, text: str, context: Context) -> int:
        return _position(text, _own_scale(context), None)

    def write(self, value: int, context: Context) -> str:
        return _own_scale(context).label(value)


def _own_scale(context: Context) -> Scale:
    return Scale(context["prefix"] or "", context["equations"] or "")


def _position(text: str, scale: Scale, within: Subdivision | None) -> int:
    if re.fullmatch(r"[\d.,]+[eE][+-]?\d+", text):
        raise BadInput("", f'"{text}" is in scientific notation, which may have been rounded. Write it out in full.')
    if re.fullmatch(r"\D*[1-9]\d?,\d{3}", text):
        readings = {form: _plain(form, scale) for form in (text.replace(",", "."), text.replace(",", ""))}
        possible = [position for position in readings.values() if not within or within.has(position)]
        if len(possible) == 2:
            raise BadInput("", f'"{text}" could mean {" or ".join(readings)}. Write the one that you mean.')
        return (possible or list(readings.values()))[0]
    if re.fullmatch(r"\D*[1-9]\d?(,\d{3}\.|\.\d{3},)\d+", text):
        text = re.sub(r"(?<=\d)[.,]", "", text, count=1)
    return _plain(text.replace(",", ".") if text.count(",") == 1 and "." not in text else text, scale)


def _plain(text: str, scale: Scale) -> int:
    """In a file, the prefix may be left off."""
    milepost = mileposts.Milepost.read(text)
    return scale.position(text) if milepost.prefix else scale.locate(milepost)
