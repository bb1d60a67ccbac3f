"""Where each column goes on the charts of the day-by-day figures."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from oversight.figures import Day

LEFT, RIGHT, TOP, BOTTOM = 44, 1150, 12, 190
_RULES, _MOST_LABELS = 4, 16


def drawn(days: Sequence[Day], series: dict[str, Sequence[float | None]]) -> dict[str, Any]:
    """`series` has a value a day under each style of column. Later ones are drawn over earlier ones."""
    highest = max((value for values in series.values() for value in values if value), default=0)
    step, across = max(1, ceil(highest / _RULES)), (RIGHT - LEFT) / len(days)

    def y(value: float) -> int:
        return round(BOTTOM - value / (step * _RULES) * (BOTTOM - TOP))

    middles = [round(LEFT + (index + 0.5) * across) for index in range(len(days))]
    half = round(min(across * 0.3, 22))
    columns = [
        {"style": style, "path": f"M{x - half} {BOTTOM}V{min(y(value), BOTTOM - 2)}H{x + half}V{BOTTOM}z"}
        for style, values in series.items()
        for x, value in zip(middles, values, strict=True)
        if value is not None
    ]
    labels = [{"x": x, "day": each.day} for x, each in zip(middles, days, strict=True)]
    return {
        "rules": [{"y": y(step * index), "value": step * index} for index in range(_RULES + 1)],
        "labels": labels[:: -ceil(len(days) / _MOST_LABELS)],
        "columns": columns,
    }
