import json
from collections.abc import Iterable
from typing import Any, Protocol

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction

from audit import chain, clock, places
from audit.models import Entry, Head

CHANNEL = "journal"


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
    stored = json.loads(json.dumps(data or {}, cls=DjangoJSONEncoder))
    named = places.named_in(stored)
    with transaction.atomic(savepoint=False):
        head, _ = Head.objects.select_for_update().get_or_create(id=1)
        entry = Entry(
            sequence=head.sequence + 1,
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
        entry.hash = chain.digest(entry, head.hash)
        entry.save(force_insert=True)
        with connection.cursor() as cursor:
            cursor.execute(
                "UPDATE audit_head SET sequence = %s, hash = %s RETURNING pg_notify(%s, sequence::text)",
                [entry.sequence, entry.hash, CHANNEL],
            )
    return entry
