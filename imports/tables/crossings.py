from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from crossings.models import OPEN, Malfunction
from imports.checks import places
from imports.columns import DotNumber, Text
from imports.locations import Milepost, SubdivisionName
from imports.records import Crossing, Key, Railway, key_of
from imports.tables.base import Change, Entry, Plan, Table, differing
from railroad import models
from rulebook import names

Values = Mapping[str, Any]


def _by_number(row: Values) -> Key | None:
    return (row["dot_number"],) if row.get("dot_number") else None


def _by_place(row: Values) -> Key:
    return key_of(row["subdivision"], row["name"], str(row["mp"]))


def _by_name(row: Values) -> Key:
    return key_of(row["subdivision"], row["name"])


class Crossings(Table[Crossing]):
    name = "crossings"
    singular = "crossing"
    record = Crossing
    model = models.Crossing
    columns = (
        SubdivisionName("subdivision", required=True),
        DotNumber("dot_number"),
        Text("name", required=True),
        Milepost("mp", required=True),
        Text("warning"),
        Text("police_name"),
        Text("police_phone", 40),
    )

    def stored(self) -> Iterable[Crossing]:
        rows = models.Crossing.objects.select_related("subdivision")
        for row in rows.order_by("subdivision_id", "position", "id").iterator():
            yield Crossing(
                id=row.id,
                subdivision=names.key(row.subdivision.name),
                dot_number=row.dot_number,
                name=row.name,
                mp=row.position,
                warning=row.warning,
                police_name=row.police_name,
                police_phone=row.police_phone,
            )

    def key(self, record: Crossing) -> Key:
        return (str(record.id),)

    def keys(self, entries: Sequence[Entry], stored: dict[Key, Crossing]) -> list[Key]:
        """One road may cross many times, so a row is matched by DOT number, then by name and milepost, then by name."""
        rows = [entry.values for entry in entries]
        matched: dict[int, Key] = {}
        for identity in (_by_number, _by_place, _by_name):
            _match(identity, rows, stored, matched)
        keys, first = [], dict[Key, Key]()
        for index, row in enumerate(rows):
            own = (*_by_place(row), row.get("dot_number", ""))
            keys.append(first.setdefault(own, matched.get(index, own)))
        return keys

    def check(self, plan: Plan) -> None:
        places.check_crossings(plan.after, plan.report)

    def guard(self, change: Change[Crossing], plan: Plan) -> None:
        moved = differing(change, "subdivision", "mp")
        if moved and (report := Malfunction.objects.filter(OPEN, crossing=change.new.id).first()):
            detail = f"{report.title} is open, and its bulletin protects that milepost. Import this once it is closed."
            plan.report.refuse(change.new.source, moved, detail)

    def save(self, changes: Sequence[Change[Crossing]], after: Railway) -> None:
        rows = [
            {
                "subdivision_id": after.subdivision(new.subdivision).id,
                "dot_number": new.dot_number,
                "name": new.name,
                "position": new.mp,
                "warning": new.warning,
                "police_name": new.police_name,
                "police_phone": new.police_phone,
            }
            for new in (change.new for change in changes)
        ]
        self.upsert(models.Crossing, changes, rows, after)


def _match(
    identity: Callable[[Values], Key | None],
    rows: Sequence[Values],
    stored: dict[Key, Crossing],
    matched: dict[int, Key],
) -> None:
    """Pair off the rows and stored crossings that are still free."""
    free, taken = defaultdict(list), set(matched.values())
    for key, crossing in stored.items():
        if key not in taken:
            free[identity(vars(crossing))].append(key)
    waiting = {index: identity(row) for index, row in enumerate(rows) if index not in matched}
    counts = Counter(waiting.values())
    for index, wanted in waiting.items():
        if not wanted or not free[wanted]:
            continue
        # A name alone must be the only one of its kind, and never outweighs two different DOT numbers.
        both_numbered = rows[index].get("dot_number") and stored[free[wanted][0]].dot_number
        if identity is not _by_name or (counts[wanted] == len(free[wanted]) == 1 and not both_numbered):
            matched[index] = free[wanted].pop(0)
