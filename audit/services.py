import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Protocol

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper

from audit import chain, clock, places, verifier
from audit.models import Entry, Head

CHANNEL = "journal"
_COLUMNS = (*verifier.FIELDS, "hash", "places")
# One statement, written out: every writer on the railroad waits while the head is held.
_APPEND = f"""
    WITH entry AS (
        INSERT INTO audit_entry ({", ".join(_COLUMNS)}) VALUES ({", ".join(f"%({each})s" for each in _COLUMNS)})
    )
    UPDATE audit_head SET sequence = %(sequence)s, hash = %(hash)s RETURNING pg_notify('{CHANNEL}', sequence::text)
"""


class Actor(Protocol):
    username: Any
    name: Any


def record(
    *,
    event: str,
    summary: str,
    actor: Actor | None,
    subject: str = "",
    holder: str = "",
    subdivisions: Iterable[str] = (),
    data: dict[str, Any] | None = None,
) -> Entry:
    """Append an entry in the caller's transaction. Call it after taking every other lock: the head is locked last."""
    # Hash what the database will give back, not the Python objects that went in.
    text = json.dumps(data or {}, cls=DjangoJSONEncoder)
    stored = json.loads(text, parse_float=_as_kept)
    named = places.named_in(stored)
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        sequence, previous_hash = _locked_head(cursor)
        entry = Entry(
            sequence=sequence + 1,
            at=clock.now(),
            actor=actor.username if actor else "",
            actor_name=actor.name if actor else "",
            event=event,
            summary=summary,
            subject=subject,
            holder=holder,
            subdivisions=sorted(set(subdivisions)),
            data=stored,
            places=named,
        )
        entry.hash = chain.digest(entry, previous_hash)
        cursor.execute(_APPEND, vars(entry) | {"data": text})
    return entry


def take_turn() -> int:
    """Lock the head as `record` would, for a write that has no entry yet. Returns the sequence of the next."""
    with connection.cursor() as cursor:
        return _locked_head(cursor)[0] + 1


def _as_kept(number: str) -> float:
    """PostgreSQL gives 1e+20 back as a whole number, and -0.0 without its sign."""
    return int(Decimal(number)) if "e+" in number else float(number) + 0.0


def _locked_head(cursor: CursorWrapper) -> tuple[int, str]:
    cursor.execute("SELECT sequence, hash FROM audit_head FOR UPDATE")
    if found := cursor.fetchone():
        return found
    Head.objects.get_or_create(id=1)
    return _locked_head(cursor)
