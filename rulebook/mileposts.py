"""A milepost is a label. A position is a whole number of thousandths of a mile along a subdivision."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from rulebook.errors import BadInput
from rulebook.names import key

PER_MILE = 1000
FEET_PER_MILE = 5280
_ENDLESS = 100_000 * PER_MILE
_MILEPOST = re.compile(r"(?:milepost|mp)?([a-z]{0,3}?)(?=\.?\d)0*(\d{0,5})(?:\.(\d*?)0*)?([a-z]?)", re.ASCII)


def is_milepost(text: str) -> bool:
    return _match(text) is not None


def _match(text: str) -> re.Match[str] | None:
    # "1 5" could be 15 or 1.5, and "MP.5" could be 5 or 0.5. Neither is guessed at.
    if re.search(r"\d\s+\d|^\s*m\s*p\.\d+\s*$", text, re.IGNORECASE):
        return None
    return _MILEPOST.fullmatch(key(re.sub(r"(?i)^(\s*m\s*p)\.", r"\1", text)))


def feet(length: int) -> int:
    return round(length * FEET_PER_MILE / PER_MILE)


class Milepost(NamedTuple):
    """What a milepost says. Its `miles` are thousandths, and are its position only up to the first equation."""

    prefix: str
    miles: int
    suffix: str = ""

    @classmethod
    def read(cls, text: str) -> "Milepost":
        match = _match(text)
        if not match:
            raise BadInput("", f'"{text}" is not a milepost.')
        prefix, whole, fraction, suffix = match[1], match[2] or "0", match[3] or "", match[4]
        if len(fraction) > 3:
            raise BadInput("", f'"{text}" has more than three decimals.')
        return cls(prefix.upper(), int(whole) * PER_MILE + int(fraction.ljust(3, "0")), suffix.upper())

    @property
    def label(self) -> str:
        whole, fraction = divmod(self.miles, PER_MILE)
        return f"{self.prefix}{whole}.{f'{fraction:03}'.rstrip('0') or '0'}{self.suffix}"

    @property
    def short(self) -> str:
        return self.label if self.miles % PER_MILE else f"{self.prefix}{self.miles // PER_MILE}{self.suffix}"

    @property
    def named(self) -> str:
        return f"MP {self.short}"


class Run(NamedTuple):
    """Mileposts that rise evenly, from one equation to the next."""

    position: int  # Of its first milepost.
    first: int
    last: int
    suffix: str


@dataclass(frozen=True)
class Scale:
    """Maps one subdivision's mileposts to positions and back.

    `equations` say where the mileposts jump, in order along the line. In `50=52` two miles are missing. In
    `10=9X; 9.4X=10`, four tenths of a mile are repeated. The point of an equation is called by its second milepost.
    """

    prefix: str = ""
    equations: str = ""

    @cached_property
    def runs(self) -> list[Run]:
        return _runs(_pairs(self.equations))

    def position(self, text: str) -> int:
        milepost = Milepost.read(text)
        if milepost.prefix != self.prefix.upper():
            expected = f"start with {self.prefix}" if self.prefix else "have no letter"
            meant = milepost._replace(prefix=self.prefix).named
            raise BadInput("", f'"{text}" is not on this subdivision: its mileposts {expected}.', meant)
        return self.locate(milepost)

    def locate(self, milepost: Milepost) -> int:
        """Its position, whatever its prefix."""
        _, miles, suffix = milepost
        having = [run for run in self.runs if run.suffix == suffix and run.first <= miles <= run.last]
        if not having:
            why = f"its mileposts jump at {self.equations}" if self.equations else "it repeats no miles"
            raise BadInput("", f"There is no {milepost.named} on this subdivision: {why}.")
        # Where one run ends at the milepost that another starts with, it is the second that has the post.
        run = max(having, key=lambda run: run.first)
        return run.position + miles - run.first

    def milepost(self, position: int) -> Milepost:
        run = next((run for run in reversed(self.runs) if run.position <= position), self.runs[0])
        return Milepost(self.prefix, run.first + position - run.position, run.suffix)

    def label(self, position: int) -> str:
        """`10.95`, `G1.15`, `45.0`, `9.2X`."""
        return self.milepost(position).label

    def named(self, position: int) -> str:
        """`MP 10.95`, `MP 45`: as it is written on a form."""
        return self.milepost(position).named

    def agrees_until(self, other: "Scale") -> int | None:
        """The first position to which the two give different miles, if there is one."""
        jumps = sorted(run.position for run in self.runs + other.runs)
        return next((each for each in jumps if self.milepost(each)[1:] != other.milepost(each)[1:]), None)


def checked_equations(text: str, *, prefix: str = "") -> str:
    """Equations as someone typed them, in the form that `Scale` keeps."""
    pairs = _pairs(text)
    if stray := next((each for pair in pairs for each in pair if each.prefix not in ("", prefix)), None):
        raise BadInput("", f"{stray.named} has a prefix that this subdivision does not use.")
    for one, other in combinations(_runs(pairs), 2):
        if one.suffix == other.suffix and (start := max(one.first, other.first)) < min(one.last, other.last):
            twice = Milepost(prefix, start, one.suffix).named
            raise BadInput("", f"The miles from {twice} occur twice. Give one run a letter, as in 10=9X; 9.4X=10.")
    return "; ".join("=".join(each._replace(prefix="").short for each in pair) for pair in pairs)


def _pairs(equations: str) -> list[list[Milepost]]:
    written = [each.strip() for each in re.split(r";|(?<!\d),|,(?!\d)", equations) if each.strip()]
    if odd := next((each for each in written if each.count("=") != 1), None):
        raise BadInput("", f'"{odd}" is not an equation such as 50=52. Put a semicolon between equations.')
    return [[Milepost.read(side.strip().replace(",", ".")) for side in each.split("=")] for each in written]


def _runs(pairs: Sequence[Sequence[Milepost]]) -> list[Run]:
    runs, position, start = [], 0, Milepost("", 0)
    for back, ahead in pairs:
        if back.suffix != start.suffix or back.miles <= start.miles:
            raise BadInput("", f"{back.named} does not follow {start.named}. List equations in order along the line.")
        runs.append(Run(position, start.miles, back.miles, start.suffix))
        position, start = position + back.miles - start.miles, ahead
    return [*runs, Run(position, start.miles, _ENDLESS, start.suffix)]
