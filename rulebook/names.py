"""Names as people type them: case and spacing never matter."""

import difflib
import re
from collections.abc import Iterable
from typing import Protocol, TypeVar

from rulebook.errors import BadInput


class Named(Protocol):
    @property
    def name(self) -> str: ...


N = TypeVar("N", bound=Named)


def key(name: str) -> str:
    return "".join(name.split()).casefold()


def nearest(name: str, known: Iterable[str]) -> str | None:
    by_key = {key(candidate): candidate for candidate in known}
    wanted = key(name)
    matches = difflib.get_close_matches(wanted, by_key, cutoff=0.55)
    # Of two that are equally like it, people are less likely to have got the first letter wrong.
    matches.sort(key=lambda match: (-difflib.SequenceMatcher(a=match, b=wanted).ratio(), match[:1] != wanted[:1]))
    return by_key[matches[0]] if matches else None


def find(name: str, among: Iterable[N]) -> N | None:
    wanted = key(name)
    return next((item for item in among if key(item.name) == wanted), None)


def pick(name: str, among: Iterable[N], *, what: str, field: str) -> N:
    """The one with this name, or an error that suggests the nearest."""
    items = list(among)
    found = find(name, items)
    if found is None:
        raise BadInput(field, f'There is no {what} named "{name}".', nearest(name, (item.name for item in items)))
    return found


def train_name(text: str) -> str:
    """`arr4001` is written `ARR 4001`. Any other name keeps its spelling."""
    match = re.fullmatch(r"([a-z]{2,5})(\d{1,6}[a-z]?)", key(text), re.ASCII)
    return f"{match[1]} {match[2]}".upper() if match else " ".join(text.split())


def listed(items: Iterable[str]) -> str:
    """`a`, `a and b`, `a, b and c`."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def mid_sentence(title: str) -> str:
    """A title as it is written inside a sentence. One that starts with initials, as "CTC listing" does, is kept."""
    return title if title[:2].isupper() else title[:1].lower() + title[1:]
