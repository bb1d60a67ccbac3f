"""A change of equations gives every position beyond it another milepost. Nothing stored may move unnoticed."""

from collections.abc import Iterable
from typing import Any

from claims.models import Piece
from imports.records import STORED, Subdivision
from imports.tables.base import Plan, Table
from rulebook import names


def check(plan: Plan, tables: Iterable[Table[Any]]) -> None:
    for key, new in plan.after.sound(Subdivision):
        old = plan.before[Subdivision].get(key)
        if not old or (start := old.scale.agrees_until(new.scale)) is None:
            continue
        piece = Piece.objects.filter(subdivision=old.id, high__gte=start).select_related("claim").last()
        moved = [f"{table.name}.csv" for table in tables if _moves(table, key[0], plan)]
        if piece:
            detail = f"The mileposts on the record of {piece.claim.title} would change."
        elif moved:
            detail = f"Import every row of {names.listed(moved)} that lies beyond it, together with this file."
        else:
            continue
        plan.report.refuse(new.source, "equations", f"This changes {new.name} from {old.named(start)} on. {detail}")


def _moves(table: Table[Any], subdivision: str, plan: Plan) -> bool:
    """Whether a record that is not in the files would have another milepost."""
    return any(
        table.written(record, plan.before) != table.written(record, plan.after)
        for record in plan.after[table.record].values()
        if record.source == STORED and subdivision in table.subdivisions(record)
    )
