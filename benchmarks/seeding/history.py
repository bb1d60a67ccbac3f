"""A long past, quickly: one day that was really worked, written again for each day after it.

Each copy has its own ids, numbers, dates and salts, in the claims, the authorities and the deadlines as well as in the
journal, and the chain runs through all of it. The triggers are off for this one transaction; the indexes are not.
"""

import json
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

from django.db import connection, models, transaction

from audit import verifier
from audit.models import Entry, Head
from authorities.models import Authority
from benchmarks.railway import ZONE
from claims.models import Claim, Piece
from notices.models import Deadline
from rulebook import speech, times

FIRST_NUMBER = 1_000_001  # Longer than any milepost, position or time, so it is safe to replace in text.
Row = dict[str, Any]


@dataclass(frozen=True)
class Day:
    """How one later day differs from the first."""

    later: int
    claims: int  # On each day.
    entries: int
    first: datetime

    @cached_property
    def dates(self) -> tuple[str, str]:
        first = times.local_date(self.first, ZONE)
        return times.day(first), times.day(first + timedelta(self.later))

    def claim(self, first_id: int) -> int:
        return first_id + self.later * self.claims

    def reworded(self, text: str, first_id: int) -> str:
        number = FIRST_NUMBER - 1 + first_id
        return text.replace(str(number), str(self.claim(number))).replace(*self.dates)

    def moved(self, row: Row) -> Row:
        by = timedelta(self.later)
        return {name: value + by if isinstance(value, datetime) else value for name, value in row.items()}


@transaction.atomic
def repeat_day(*, after: int, times: int) -> None:
    """The day is every claim so far, and the journal after entry `after`."""
    entries = list(Entry.objects.filter(sequence__gt=after).order_by("sequence").values(*_columns(Entry)))
    claims = Claim.objects.count()
    assert Authority.objects.filter(number=models.F("claim") + FIRST_NUMBER - 1).count() == claims
    days = [Day(later, claims, len(entries), entries[0]["at"]) for later in range(1, times + 1)]
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL session_replication_role = replica")
        _repeat(Claim, _claim, days)
        _repeat(Piece, _piece, days)
        _repeat(Authority, _authority, days)
        _repeat(Deadline, _deadline, days)
        _copy(Entry, _entries(entries, days))
        Head.objects.update(**Entry.objects.values("sequence", "hash").latest("sequence"))
        cursor.execute("SELECT setval('authority_number', max(number)) FROM authorities_authority")
        cursor.execute("SELECT setval(pg_get_serial_sequence('claims_claim', 'id'), max(id)) FROM claims_claim")


def _claim(row: Row, day: Day) -> Row:
    return row | {"id": day.claim(row["id"]), "title": day.reworded(row["title"], row["id"])}


def _piece(row: Row, day: Day) -> Row:
    sequences = {name: row[name] + day.later * day.entries for name in ("taken_after", "freed_after")}
    return row | sequences | {"claim_id": day.claim(row["claim_id"])}


def _authority(row: Row, day: Day) -> Row:
    address, *rest = row["lines"]
    text = day.reworded(address["text"], row["claim_id"])
    lines = [address | {"text": text, "speech": speech.say(text)}, *rest]
    return row | {"claim_id": day.claim(row["claim_id"]), "number": day.claim(row["number"]), "lines": lines}


def _deadline(row: Row, day: Day) -> Row:
    return row | {"subject_id": day.claim(row["subject_id"])}


def _entries(first: list[Row], days: list[Day]) -> Iterator[Row]:
    previous = first[-1]["hash"]
    known = [(row, int(row["subject"].removeprefix("authority:")), json.dumps(row["data"])) for row in first]
    for day in days:
        for original, claim_id, data in known:
            row: Row = original | {
                "sequence": original["sequence"] + day.later * day.entries,
                "at": original["at"].astimezone(UTC) + timedelta(day.later),
                "subject": f"authority:{day.claim(claim_id)}",
                "summary": day.reworded(original["summary"], claim_id),
                "data": json.loads(day.reworded(data, claim_id)),
                "salt": uuid.uuid4().hex,
            }
            previous = verifier.link(previous, verifier.content_digest(row | {"at": row["at"].isoformat()}))
            yield row | {"hash": previous}


def _repeat(model: type[models.Model], changed: Callable[[Row, Day], Row], days: list[Day]) -> None:
    first = list(model._default_manager.order_by("pk").values(*_columns(model)))
    _copy(model, (changed(day.moved(row), day) for day in days for row in first))


def _columns(model: type[models.Model]) -> list[str]:
    """The database works out the rest. Only a claim's id is named elsewhere."""
    stored = (each for each in model._meta.concrete_fields if not isinstance(each, models.GeneratedField))
    return [each.attname for each in stored if each.attname != "id" or model is Claim]


def _copy(model: type[models.Model], rows: Iterable[Row]) -> None:
    columns = _columns(model)
    documents = {each.attname for each in model._meta.concrete_fields if isinstance(each, models.JSONField)}
    names = ", ".join(map(connection.ops.quote_name, columns))
    with connection.cursor() as cursor, cursor.copy(f"COPY {model._meta.db_table} ({names}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row([json.dumps(row[c]) if c in documents and row[c] is not None else row[c] for c in columns])
