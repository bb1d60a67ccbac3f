"""Journal entries as CSV, a batch at a time."""

import json
from collections.abc import Iterator
from datetime import UTC

from audit.search import Search
from gateway import spreadsheets
from railroad import territory
from rulebook import times

_AS_THEY_ARE = ("actor", "actor_name", "event", "summary", "subject", "holder")


class Zones:
    """An entry is shown in the time of its subdivision, or else of the railroad's first."""

    def __init__(self) -> None:
        self.by_name = {each.name: each.time_zone for each in territory.current().subdivisions.values()}
        self.home = next(iter(self.by_name.values()), "UTC")

    def of(self, subdivisions: list[str]) -> str:
        return self.by_name.get(next(iter(subdivisions), ""), self.home)


def as_csv(found: Search) -> Iterator[bytes]:
    zones, header = Zones(), ["sequence", "at", "local_time", *_AS_THEY_ARE, "subdivisions", "data", "hash"]
    yield spreadsheets.line(header).encode("utf-8-sig")
    for batch in found.batches():
        rows = batch.values_list("sequence", "at", "subdivisions", "data", "hash", *_AS_THEY_ARE)
        yield "".join(
            spreadsheets.line(
                [
                    *(sequence, at.astimezone(UTC).isoformat(), times.stamp(at, zones.of(subdivisions))),
                    *(*texts, ", ".join(subdivisions), json.dumps(data, ensure_ascii=False), digest),
                ]
            )
            for sequence, at, subdivisions, data, digest, *texts in rows
        ).encode()
