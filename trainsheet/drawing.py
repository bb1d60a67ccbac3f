"""Where each thing goes on the time-distance chart. Time runs across the page and mileposts rise up it."""

from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from trainsheet.chart import Chart

WIDTH, HEIGHT = 1240, 640
LEFT, RIGHT, TOP, BOTTOM = 150, 1228, 28, 628
_LETTER, _TEXT_HEIGHT = 6.4, 13
Box = tuple[float, float, float, float]


class _Room:
    """Keeps labels off one another: one that finds no room is left to its tooltip."""

    def __init__(self) -> None:
        self.taken: list[Box] = []

    def label(self, text: str, *places: tuple[float, float]) -> dict[str, Any] | None:
        for x, y in places:
            width = len(text) * _LETTER
            x, y = min(x, RIGHT - width), min(max(y, TOP + _TEXT_HEIGHT), BOTTOM - 2)
            box = (x, y - _TEXT_HEIGHT, x + width, y)
            if not any(box[0] < r and left < box[2] and box[1] < b and t < box[3] for left, t, r, b in self.taken):
                self.taken.append(box)
                return {"text": text, "x": round(x), "y": round(y)}
        return None


def drawn(chart: Chart, now: datetime) -> dict[str, Any]:
    def x(at: datetime) -> int:
        share = (min(max(at, chart.since), chart.before) - chart.since) / (chart.before - chart.since)
        return round(LEFT + share * (RIGHT - LEFT))

    def y(position: int) -> int:
        return round(BOTTOM - (position - chart.low) / (chart.high - chart.low) * (BOTTOM - TOP))

    room, runs, blocks, labels, named = _Room(), [], [], [], set()
    for run in chart.runs:
        dots = [{"x": x(each.at), "y": y(each.position), "report": each} for each in run.reports]
        runs.append({"train": run.train, "dots": dots})
        seen = [(x(each.at), y(each.position)) for each in run.reports if chart.low <= each.position <= chart.high]
        labels.append(room.label(run.train, *((across + 7, up + 4) for across, up in seen[::-1])))
        named |= {run.train} if labels[-1] else set()
    for block in chart.blocks:
        left, top, bottom = x(block.since), max(y(block.high), TOP), min(y(block.low), BOTTOM)
        width, height = max(x(block.until) - left, 3), max(bottom - top, 3)
        blocks.append({"x": left, "y": top, "width": width, "height": height, "block": block})
        if not {block.holder_name, block.title} & named:
            text = f"Form B {block.holder_name}" if block.kind == "form_b" else block.holder_name
            middle, length = top + height / 2 + 4, len(text) * _LETTER
            inside = [(left + 4, middle)] if height > _TEXT_HEIGHT and width > length + 8 else []
            beside = [(left + width + 4, middle)] if left + width + length < RIGHT else []
            labels.append(room.label(text, *inside, *beside, (max(left - length - 4, LEFT), middle)))
            named.add(block.title)
    stations, last = [], BOTTOM + _TEXT_HEIGHT
    for station in chart.subdivision.stations:
        if chart.low <= station.position <= chart.high and last - y(station.position) >= _TEXT_HEIGHT:
            last = y(station.position)
            stations.append({"y": last, "name": station.name, "mp": chart.subdivision.scale.label(station.position)})
    hours = [chart.since + timedelta(hours=each) for each in range((chart.before - chart.since) // timedelta(hours=1))]
    zone = ZoneInfo(chart.subdivision.time_zone)
    return {
        "frame": {"width": WIDTH, "height": HEIGHT, "left": LEFT, "right": RIGHT, "top": TOP, "bottom": BOTTOM},
        "hours": [{"x": x(hour), "text": f"{hour.astimezone(zone):%H%M}"} for hour in hours],
        "stations": stations,
        "blocks": blocks,
        "runs": runs,
        "labels": [each for each in labels if each],
        "now": x(now) if chart.since <= now < chart.before else None,
    }
