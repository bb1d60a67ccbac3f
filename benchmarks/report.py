"""Figures, each beside its target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str = ""
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        return self.at_most is not None and self.value > self.at_most

    def __str__(self) -> str:
        value = f"{self.value:,.0f}" if isinstance(self.value, int) or self.value >= 100 else f"{self.value:.2f}"
        verdict = "" if self.at_most is None else f"{'MISSED' if self.missed else 'met'} (at most {self.at_most:g})"
        return f"  {self.name:<64}{value:>10} {self.unit:<3} {verdict}".rstrip()


def percentile(values: Sequence[float], percent: int) -> float:
    """By nearest rank, so it is a value that was seen."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def milliseconds(seconds: Sequence[float], percent: int = 50) -> float:
    return 1000 * percentile(seconds, percent)
