"""Journal entries for a page: newest first, paged by sequence so that nothing is counted."""

import json
from dataclasses import dataclass

from audit.models import Entry, Irregularity
from audit.search import Search
from oversight.zones import Zones

PER_PAGE = 100


@dataclass(frozen=True)
class Row:
    entry: Entry
    zone: str

    @property
    def exception(self) -> str:
        return Irregularity(self.entry.exception).label

    @property
    def data(self) -> str:
        return json.dumps(self.entry.data, indent=2, ensure_ascii=False) if self.entry.data else ""


@dataclass(frozen=True)
class Listing:
    rows: list[Row]
    after: int | None  # Where the next page starts, if there is one.


def page_of(found: Search, after: int | None, *, oldest_first: bool = False) -> Listing:
    page = found.page(PER_PAGE + 1, newest_first=not oldest_first, beyond=after)
    entries = list(page.select_related("review__reviewed_by"))
    zones, shown = Zones(), entries[:PER_PAGE]
    rows = [Row(entry, zones.of(entry.subdivisions)) for entry in shown]
    return Listing(rows, shown[-1].sequence if len(entries) > PER_PAGE else None)
