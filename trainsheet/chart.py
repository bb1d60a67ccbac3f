"""The time-distance chart of one subdivision's day: where trains said they were, and who had which track."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise

from audit import clock
from authorities import selectors as authorities
from authorities.models import Authority, Permit
from bulletins import selectors as bulletins
from claims.models import Piece
from railroad import territory
from rulebook import times, windows
from rulebook.errors import BadInput
from rulebook.restrictions import Form
from rulebook.territory import Subdivision
from trainsheet import selectors
from trainsheet.models import STATION_TIMES
from trainsheet.sheet import pieces_of_day


@dataclass(frozen=True)
class Block:
    kind: str  # "train", "worker" or "form_b".
    title: str
    holder_name: str
    low: int
    high: int
    from_mp: str
    to_mp: str
    since: datetime
    until: datetime


@dataclass(frozen=True, order=True)
class Report:
    at: datetime
    position: int
    mp: str
    source: str  # A kind of station time, or "released" for the rear of a train that gave up the track behind it.


@dataclass(frozen=True)
class Run:
    train: str
    reports: list[Report]


@dataclass(frozen=True)
class Chart:
    subdivision: Subdivision
    day: date
    since: datetime
    before: datetime
    low: int
    high: int
    blocks: list[Block]
    runs: list[Run]


def for_day(*, subdivision: str, day: date | None = None, first: str = "", last: str = "") -> Chart:
    line = territory.current().subdivision(subdivision)
    low, high = windows.extent(line, **{"from": first, "to": last}) if first and last else (line.low, line.high)
    if low == high or bool(first) != bool(last):
        raise BadInput("to" if first else "from", "Give two different points, or none.")
    day = day or times.local_date(clock.now(), line.time_zone)
    since, before = windows.day_bounds(day, line.time_zone)
    held = defaultdict(list)
    for piece in pieces_of_day([line.id], since, before):
        held[piece.claim_id].append(piece)
    granted = list(authorities.authorities().filter(pk__in=held))
    reports = defaultdict(list)
    written = selectors.lines().filter(subdivision=line.id, kind__in=STATION_TIMES, struck_at=None)
    for each in written.filter(at__gte=since, at__lt=before):
        position = each.position or 0
        reports[each.trains[0]].append(Report(each.at, position, line.scale.label(position), each.kind))
    moving: list[Authority | Permit] = [*granted, *authorities.permits().filter(pk__in=held)]
    for owner in moving:
        if owner.holder.is_train and all(limit.proceeds for limit in owner.use.limits):
            reports[owner.holder.name] += [
                each for each in _roll_ups(line, held[owner.pk]) if since <= each.at < before
            ]
    return Chart(
        *(line, day, since, before, low, high),
        blocks=[
            block
            for block in dict.fromkeys(_blocks(granted, held))
            if block.since < before and since <= block.until and block.low <= high and low <= block.high
        ],
        runs=[Run(train, sorted(found)) for train, found in sorted(reports.items()) if found],
    )


def _blocks(granted: list[Authority], held: dict[int, list[Piece]]) -> Iterator[Block]:
    def block(kind: str, title: str, holder_name: str, piece: Piece, since: datetime, until: datetime) -> Block:
        ends = (piece.low, piece.high, piece.labels["from_mp"], piece.labels["to_mp"])
        return Block(kind, title, holder_name, *ends, since, until)

    now = clock.now()
    for authority in granted:
        kind = "train" if authority.holder.is_train else "worker"
        for piece in held[authority.pk]:
            yield block(kind, authority.title, authority.holder_name, piece, piece.taken_at, piece.freed_at or now)
    for line in bulletins.lines().filter(claim__in=held, bulletin__form=Form.B):
        # It is drawn ahead as scheduled, and past its time for as long as nobody voids it (15.2 C).
        since, until = max(line.starts or line.issued_at, line.issued_at), line.voided_at or max(line.until or now, now)
        for piece in held[line.claim_id] if line.foreman and since <= until else ():
            yield block("form_b", line.title, line.foreman.title if line.foreman else "", piece, since, until)


def _roll_ups(line: Subdivision, pieces: list[Piece]) -> Iterator[Report]:
    """A proceed is released only from the rear (14.3), so the end that moved is where the train had got to."""
    by_change = defaultdict(list)
    for piece in pieces:
        by_change[piece.taken_after, piece.taken_at].append(piece)
    extents = [(at, min(p.low for p in kept), max(p.high for p in kept)) for (_, at), kept in sorted(by_change.items())]
    for (_, old_low, old_high), (at, low, high) in pairwise(extents):
        if (low, high) != (old_low, old_high):
            position = low if low > old_low else high
            yield Report(at, position, line.scale.label(position), "released")
