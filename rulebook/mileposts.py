"""A milepost is a label. A position is a whole number of thousandths of a mile along a subdivision."""

import re
from dataclasses import dataclass

from rulebook.errors import BadInput
from rulebook.names import key

PER_MILE = 1000
FEET_PER_MILE = 5280
_MILEPOST = re.compile(r"(?:milepost|mp)?([a-z]{0,3}?)(?=\.?\d)0*(\d{0,5})(?:\.(\d*?)0*)?", re.ASCII)


def is_milepost(text: str) -> bool:
    return _match(text) is not None


def _match(text: str) -> re.Match[str] | None:
    # "1 5" could be 15 or 1.5, and "MP.5" could be 5 or 0.5. Neither is guessed at.
    if re.search(r"\d\s+\d|^\s*m\s*p\.\d+\s*$", text, re.IGNORECASE):
        return None
    return _MILEPOST.fullmatch(key(re.sub(r"(?i)^(\s*m\s*p)\.", r"\1", text)))


def feet(length: int) -> int:
    return round(length * FEET_PER_MILE / PER_MILE)


@dataclass(frozen=True)
class Scale:
    """Maps one subdivision's mileposts to positions and back."""

    prefix: str = ""

    def position(self, text: str) -> int:
        match = _match(text)
        if not match:
            raise BadInput("", f'"{text}" is not a milepost.')
        prefix, whole, fraction = match[1], match[2] or "0", match[3] or ""
        if len(fraction) > 3:
            raise BadInput("", f'"{text}" has more than three decimals.')
        position = int(whole) * PER_MILE + int(fraction.ljust(3, "0"))
        if prefix != key(self.prefix):
            expected = f"start with {self.prefix}" if self.prefix else "have no letter"
            raise BadInput("", f'"{text}" is not on this subdivision: its mileposts {expected}.', self.named(position))
        return position

    def label(self, position: int) -> str:
        """`10.95`, `G1.15`, `45.0`."""
        whole, fraction = divmod(position, PER_MILE)
        return f"{self.prefix}{whole}.{f'{fraction:03}'.rstrip('0') or '0'}"

    def named(self, position: int) -> str:
        """`MP 10.95`, `MP 45`: as it is written on a form."""
        return f"MP {self.label(position).removesuffix('.0')}"
