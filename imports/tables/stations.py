from collections.abc import Iterable, Sequence

from imports.checks import places
from imports.columns import Text
from imports.locations import Milepost, SubdivisionName, TrackName
from imports.records import Railway, Station, Track
from imports.tables.base import Change, Plan, Table, differing, refuse_under
from railroad import models
from rulebook import names


class Stations(Table[Station]):
    name = "stations"
    singular = "station"
    record = Station
    model = models.Station
    columns = (
        SubdivisionName("subdivision", required=True),
        Text("name", required=True),
        Milepost("mp", required=True),
        TrackName("siding"),
    )

    def stored(self) -> Iterable[Station]:
        rows = models.Station.objects.select_related("subdivision", "siding")
        for row in rows.order_by("subdivision_id", "position", "name").iterator():
            siding = names.key(row.siding.name) if row.siding else None
            subdivision = names.key(row.subdivision.name)
            yield Station(id=row.id, subdivision=subdivision, name=row.name, mp=row.position, siding=siding)

    def check(self, plan: Plan) -> None:
        places.check_stations(plan.after, plan.report)
        places.check_names(plan.after, plan.report)

    def guard(self, change: Change[Station], plan: Plan) -> None:
        old, new = change.old, change.new
        if old and (column := differing(change, "mp", "siding", "name")):
            subdivision_id = plan.after.subdivision(new.subdivision).id
            extents = _extents(old, plan.before) + _extents(new, plan.after)
            pieces = [piece for extent in extents for piece in plan.live.touching(subdivision_id, *extent)]
            refuse_under(pieces, new.source, column, f"The station {old.name} cannot change", plan)

    def save(self, changes: Sequence[Change[Station]], after: Railway) -> None:
        rows = [
            {
                "subdivision_id": after.subdivision(new.subdivision).id,
                "name": new.name,
                "position": new.mp,
                "siding_id": after[Track][new.subdivision, new.siding].id if new.siding else None,
            }
            for new in (change.new for change in changes)
        ]
        self.upsert(models.Station, changes, rows, after)


def _extents(station: Station, railway: Railway) -> list[tuple[int, int]]:
    """Limits that name a station with a siding end at the siding's switches, so it reaches as far as they do."""
    siding = railway[Track][station.subdivision, station.siding].runs if station.siding else []
    return [(station.mp, station.mp), *siding]
