"""Journal entries as CSV, a batch at a time."""

import json
from collections.abc import Iterator
from datetime import UTC

from audit.search import Search
from gateway import spreadsheets
from oversight.zones import Zones
from rulebook import times

_AS_THEY_ARE = ("actor", "actor_name", "event", "summary", "subject", "holder")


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
