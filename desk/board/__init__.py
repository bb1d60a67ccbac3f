"""Everything on one desk at one moment. Each section adds its records, its marks and what needs attention."""

from typing import Any

from django.db import connection, transaction

from audit import clock
from audit import selectors as journal
from desk.board import (
    authorities,
    breaches,
    bulletins,
    crossings,
    field,
    notices,
    occupants,
    ontrack,
    signaling,
    track,
    trainsheet,
    transfer,
)
from desk.board.sheet import Sheet
from railroad import selectors as railroad
from railroad import territory
from railroad.api import DeskRecord
from railroad.models import Desk, Holder

SECTIONS = [
    authorities,
    track,
    breaches,
    bulletins,
    occupants,
    crossings,
    signaling,
    ontrack,
    field,
    trainsheet,
    transfer,
    notices,
]


def board(desk_id: int) -> dict[str, Any]:
    nested = connection.in_atomic_block
    with transaction.atomic():
        if not nested:
            # One snapshot, so that no record is shown from before a write and another from after it.
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        desk = Desk.objects.select_related("dispatcher").prefetch_related("subdivisions").get(id=desk_id)
        sheet = Sheet(territory.held(), [each.id for each in desk.subdivisions.all()], clock.now())
        for section in SECTIONS:
            section.add(sheet)
        return {
            "cursor": journal.cursor(),
            "now": sheet.now,
            "territory_version": railroad.settings().territory_version,
            "desk": DeskRecord(desk).data,
            "holders": _holders(),
            "records": sheet.records,
            "marks": [vars(mark) for mark in sheet.marks],
            "attention": [vars(item) for item in sorted(sheet.attention, key=lambda item: item.order)],
            "stale_at": sheet.stale_at,
        }


def _holders() -> list[dict[str, Any]]:
    rows = Holder.objects.exclude(employee__is_active=False).order_by("name").values_list("name", "employee__name")
    return [{"name": name, "title": person or name, "is_train": person is None} for name, person in rows]
