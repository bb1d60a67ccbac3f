from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from imports.checks import tracks as checks
from imports.columns import Choice, Flag, Kind, Speed, Text
from imports.locations import Milepost, SubdivisionName
from imports.records import Key, Railway, Stretch, Track
from imports.tables.base import Change, Entry, Plan, Table, differing, refuse_under
from railroad import models
from rulebook import names
from rulebook.territory import Method, TrackKind


class Tracks(Table[Track]):
    name = "tracks"
    singular = "track"
    record = Track
    model = models.Track
    columns = (
        SubdivisionName("subdivision", required=True),
        Text("name", required=True),
        Kind("kind", TrackKind, required=True),
        Milepost("from_mp", required=True),
        Milepost("to_mp", required=True),
        Choice("method", Method, required=True),
        Flag("signaled", required=True, may_be_blank=True),
        Speed("max_mph"),
    )

    def stored(self) -> Iterable[Track]:
        stretches = defaultdict(list)
        for s in models.Stretch.objects.order_by("low").iterator():
            stretch = Stretch(from_mp=s.low, to_mp=s.high, method=s.method, signaled=s.signaled, max_mph=s.max_mph)
            stretches[s.track_id].append(stretch)
        for row in models.Track.objects.select_related("subdivision").order_by("subdivision_id", "id").iterator():
            subdivision = names.key(row.subdivision.name)
            yield Track(
                id=row.id, subdivision=subdivision, name=row.name, kind=row.kind, stretches=(*stretches[row.id],)
            )

    def merge(self, entries: Sequence[Entry], plan: Plan) -> None:
        groups: dict[Key, list[Entry]] = defaultdict(list)
        for key, entry in zip(self.keys(entries, plan.before[Track]), entries, strict=True):
            groups[key].append(entry)
        for key, group in groups.items():
            old, first = plan.before[Track].get(key), group[0]
            name, kind = first.values["name"], first.values["kind"]
            for entry in group:
                if entry.values["kind"] != kind:
                    detail = f"{name} is {kind} on line {first.source.line}, and a track has one kind."
                    plan.report.refuse(entry.source, "kind", detail)
            plan.after[Track][key] = Track(
                id=old.id if old else None,
                source=first.source,
                subdivision=key[0],
                name=name,
                kind=kind,
                stretches=tuple(sorted((_stretch(entry, old) for entry in group), key=lambda s: s.from_mp)),
            )

    def values(self, record: Track) -> Iterator[dict[str, Any]]:
        for stretch in record.stretches:
            yield vars(record) | vars(stretch)

    def check(self, plan: Plan) -> None:
        checks.check(plan.before, plan.after, plan.report)

    def guard(self, change: Change[Track], plan: Plan) -> None:
        old, new = change.old, change.new
        subdivision = plan.after.subdivision(new.subdivision)
        pieces = [piece for piece in plan.live.on(subdivision.id) if piece.track_id == new.id]
        if not old or not pieces:
            return
        if column := differing(change, "name", "kind"):
            refuse_under(pieces, new.source, column, f"The {column} of {old.name} cannot change", plan)
        ends = sorted({end for s in old.stretches + new.stretches for end in (s.from_mp, s.to_mp)})
        for low, high in pairwise(ends):
            was, now = _over(old, low, high), _over(new, low, high)
            under = [piece for piece in pieces if piece.low <= high and low <= piece.high]
            where = f"{old.name} from {subdivision.between(low, high)}"
            if was and not now:
                refuse_under(under, new.source, "", f"{where} cannot be removed", plan)
            elif was and was[0].method != now[0].method:
                refuse_under(under, now[0].source, "method", f"The method on {where} cannot change", plan)
            elif was and was[0].signaled != now[0].signaled:
                refuse_under(under, now[0].source, "signaled", f"The signaling on {where} cannot change", plan)

    def save(self, changes: Sequence[Change[Track]], after: Railway) -> None:
        rows = [
            {"subdivision_id": after.subdivision(c.new.subdivision).id, "name": c.new.name, "kind": c.new.kind}
            for c in changes
        ]
        self.upsert(models.Track, changes, rows, after)
        models.Stretch.objects.filter(track__in=[change.old.id for change in changes if change.old]).delete()
        stretches = [
            models.Stretch(
                track_id=track.id, low=s.from_mp, high=s.to_mp, method=s.method, signaled=s.signaled, max_mph=s.max_mph
            )
            for track in (after[Track][change.key] for change in changes)
            if track.id
            for s in track.stretches
        ]
        models.Stretch.objects.bulk_create(stretches, batch_size=1000)


def _over(track: Track, low: int, high: int) -> list[Stretch]:
    return [stretch for stretch in track.stretches if stretch.from_mp < high and low < stretch.to_mp]


def _stretch(entry: Entry, old: Track | None) -> Stretch:
    """What the row does not say comes from the stored track there, and the safer value where that varies."""
    low, high = sorted((entry.values["from_mp"], entry.values["to_mp"]))
    unsaid = not entry.values.keys() >= {"method", "signaled", "max_mph"}
    stored = _over(old, low, high) if old and unsaid else []
    return Stretch(
        source=entry.source,
        from_mp=low,
        to_mp=high,
        method=entry.values.get("method", stored[0].method if stored else ""),
        signaled=entry.values.get("signaled", bool(stored) and all(s.signaled for s in stored)),
        max_mph=entry.values.get("max_mph", min((s.max_mph for s in stored if s.max_mph), default=None)),
    )
