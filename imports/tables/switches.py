from collections.abc import Iterable, Sequence
from dataclasses import replace

from claims.models import Piece
from imports.checks import switches as checks
from imports.columns import Kind, Text
from imports.locations import Milepost, SubdivisionName, TrackName
from imports.records import STORED, Railway, Switch, Track, key_of
from imports.tables.base import Change, Entry, Plan, Table, differing, refuse_under
from railroad import models
from rulebook import names
from rulebook.territory import SwitchKind


class Switches(Table[Switch]):
    name = "switches"
    singular = "switch"
    record = Switch
    model = models.Switch
    columns = (
        SubdivisionName("subdivision", required=True),
        Text("name", required=True),
        Kind("kind", SwitchKind, required=True),
        TrackName("track", required=True),
        Milepost("mp", required=True),
        Milepost("clearance_mp", required=True),
        TrackName("other_track", on="other_subdivision"),
        SubdivisionName("other_subdivision"),
        Milepost("other_mp", on="other_subdivision"),
        Milepost("other_clearance_mp", on="other_subdivision"),
        Text("control_point"),
    )

    def stored(self) -> Iterable[Switch]:
        rows = models.Switch.objects.select_related("subdivision", "track", "other_track__subdivision")
        for row in rows.order_by("subdivision_id", "position", "name").iterator():
            other = row.other_track
            junction = other and other.subdivision_id != row.subdivision_id
            yield Switch(
                id=row.id,
                subdivision=names.key(row.subdivision.name),
                name=row.name,
                kind=row.kind,
                track=names.key(row.track.name),
                mp=row.position,
                clearance_mp=row.clearance,
                other_track=names.key(other.name) if other else None,
                other_subdivision=names.key(other.subdivision.name) if other and junction else None,
                other_mp=row.other_position,
                other_clearance_mp=row.other_clearance,
                control_point=row.control_point,
            )

    def build(self, entry: Entry, old: Switch | None) -> Switch:
        new = super().build(entry, old)
        return replace(new, other_subdivision=None) if new.other_subdivision == new.subdivision else new

    def merge(self, entries: Sequence[Entry], plan: Plan) -> None:
        super().merge(entries, plan)
        # The rulebook groups switches by their control point's exact name, so each gets one spelling: the file's.
        switches, spellings = plan.after[Switch], dict[tuple[str, ...], str]()
        for key, switch in sorted(switches.items(), key=lambda item: item[1].source == STORED):
            points = [key_of(subdivision, switch.control_point) for subdivision in switch.subdivisions]
            spelling = next((spellings[point] for point in points if point in spellings), switch.control_point)
            spellings |= dict.fromkeys(points, spelling)
            switches[key] = replace(switch, control_point=spelling)

    def check(self, plan: Plan) -> None:
        checks.check(plan.before, plan.after, plan.report)

    def guard(self, change: Change[Switch], plan: Plan) -> None:
        old, new = change.old, change.new
        pieces = _under(new, plan) + (_under(old, plan) if old else [])
        what = f"The switch {old.name} cannot change" if old else f"The switch {new.name} cannot be added"
        refuse_under(pieces, new.source, differing(change, *self.layout.columns) or "mp", what, plan)

    def subdivisions(self, record: Switch) -> list[str]:
        return record.subdivisions

    def save(self, changes: Sequence[Change[Switch]], after: Railway) -> None:
        rows = [
            {
                "subdivision_id": after.subdivision(new.subdivision).id,
                "name": new.name,
                "kind": new.kind,
                "track_id": after[Track][new.legs[0].track].id,
                "position": new.mp,
                "clearance": new.clearance_mp,
                "other_track_id": after[Track][new.legs[1].track].id if new.other_track else None,
                "other_position": new.other_mp,
                "other_clearance": new.other_clearance_mp,
                "control_point": new.control_point,
            }
            for new in (change.new for change in changes)
        ]
        self.upsert(models.Switch, changes, rows, after)


def _under(switch: Switch, plan: Plan) -> list[Piece]:
    pieces = []
    for leg in switch.legs:
        subdivision, track = plan.after.subdivision(leg.track[0]), plan.after[Track].get(leg.track)
        # A diamond is fouled from either side.
        far_end = 2 * leg.points - leg.clearance if switch.kind == SwitchKind.DIAMOND else leg.points
        near = plan.live.touching(subdivision.id, *sorted((far_end, leg.clearance)))
        pieces += [piece for piece in near if track and piece.track_id == track.id]
    return pieces
