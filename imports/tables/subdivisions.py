from collections.abc import Iterable, Sequence
from dataclasses import replace

from claims.models import Piece
from imports.columns import Choice, Flag, Text, TimeZone
from imports.locations import Equations, Prefix, SubdivisionEnd
from imports.records import Railway, Subdivision
from imports.tables.base import Change, Entry, Plan, Table, differing, refuse_under
from railroad import models
from rulebook import names
from rulebook.territory import OPPOSITE


class Subdivisions(Table[Subdivision]):
    name = "subdivisions"
    singular = "subdivision"
    record = Subdivision
    model = models.Subdivision
    key_columns = ("name",)
    columns = (
        Text("name", required=True),
        Prefix("prefix"),
        Equations("equations"),
        SubdivisionEnd("from_mp", required=True),
        SubdivisionEnd("to_mp", required=True),
        Choice("increasing", tuple(OPPOSITE), required=True),
        TimeZone("time_zone", required=True),
        Text("desk", required=True),
        Flag("radio_blocking"),
    )

    def stored(self) -> Iterable[Subdivision]:
        for row in models.Subdivision.objects.select_related("desk").order_by("id"):
            yield Subdivision(
                id=row.id,
                name=row.name,
                prefix=row.prefix,
                equations=row.equations,
                from_mp=row.low,
                to_mp=row.high,
                increasing=row.increasing,
                time_zone=row.time_zone,
                desk=row.desk.name,
                radio_blocking=row.radio_blocking,
            )

    def merge(self, entries: Sequence[Entry], plan: Plan) -> None:
        super().merge(entries, plan)
        desks = {names.key(name): name for name in models.Desk.objects.values_list("name", flat=True)}
        for key, new in plan.after[Subdivision].items():
            low, high = sorted((new.from_mp, new.to_mp))
            desk = desks.setdefault(names.key(new.desk), new.desk)
            plan.after[Subdivision][key] = replace(new, from_mp=low, to_mp=high, desk=desk)
            if low == high:
                plan.report.refuse(new.source, "to_mp", f"{new.name} has no length: it ends where it starts.")
                plan.after.doubt(Subdivision, key)

    def guard(self, change: Change[Subdivision], plan: Plan) -> None:
        if column := differing(change, "name", "prefix", "increasing"):
            what = f"The {'direction' if column == 'increasing' else column} of {change.new.name} cannot change"
            refuse_under(plan.live.on(change.new.id), change.new.source, column, what, plan)
        if differing(change, "desk"):
            # The other dispatcher would have these holders without the list that a transfer hands over.
            held = [piece for piece in plan.live.on(change.new.id) if piece.use != Piece.Use.RESTRICTION]
            refuse_under(held, change.new.source, "desk", f"The desk of {change.new.name} cannot change", plan)

    def subdivisions(self, record: Subdivision) -> list[str]:
        return [names.key(record.name)]

    def save(self, changes: Sequence[Change[Subdivision]], after: Railway) -> None:
        desks = dict(models.Desk.objects.values_list("name", "id"))
        for name in dict.fromkeys(change.new.desk for change in changes if change.new.desk not in desks):
            desks[name] = models.Desk.objects.create(name=name).id
        rows = [
            {
                "name": new.name,
                "prefix": new.prefix,
                "equations": new.equations,
                "low": new.from_mp,
                "high": new.to_mp,
                "increasing": new.increasing,
                "time_zone": new.time_zone,
                "desk_id": desks[new.desk],
                "radio_blocking": new.radio_blocking,
            }
            for new in (change.new for change in changes)
        ]
        self.upsert(models.Subdivision, changes, rows, after)
