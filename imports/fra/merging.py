"""Lays the inventory over the stored crossings. The railroad's own names, mileposts and police numbers stand."""

from collections import defaultdict
from dataclasses import dataclass, field

from imports.fra.layouts import Row
from imports.fra.placing import Placer
from imports.fra.reading import Inventory
from railroad.models import NAME_LENGTH, Crossing
from rulebook import names
from rulebook.errors import BadInput
from rulebook.mileposts import PER_MILE

NEAR = PER_MILE // 10  # How far the inventory's milepost may be from that of a crossing of the same name.


@dataclass
class Merge:
    added: list[Crossing] = field(default_factory=list)
    updated: list[Crossing] = field(default_factory=list)
    unchanged: int = 0
    closed: int = 0
    grade_separated: int = 0
    unplaced: list[tuple[int, str]] = field(default_factory=list)  # Each with its line.
    notes: list[tuple[int, str]] = field(default_factory=list)


class Merger:
    """Nothing is saved. Make it while holding the placer's territory, since it reads the stored crossings then."""

    def __init__(self, placer: Placer) -> None:
        self._placer, self._merge = placer, Merge()
        stored = list(Crossing.objects.all())
        self._numbered = {each.dot_number: each for each in stored if each.dot_number}
        self._unnumbered = defaultdict(list)
        for each in stored:
            if not each.dot_number:
                self._unnumbered[each.subdivision_id].append(each)

    def merge(self, inventory: Inventory) -> Merge:
        unplaced = self._merge.unplaced
        unplaced += [(line, "Its cells do not line up with the header.") for line in inventory.damaged]
        by_number = defaultdict(list)
        for row in inventory.rows:
            by_number[names.key(row.cells["number"]).replace("-", "") or row.line].append(row)
        for first, *repeats in by_number.values():
            try:
                if differing := next((row for row in repeats if row.cells != first.cells), None):
                    raise BadInput(
                        "", f"Line {differing.line} says otherwise. Use the current inventory, not its history."
                    )
                self._take(first)
            except BadInput as error:
                title = " ".join(f"{first.cells['number']} {first.cells.get('street', '')}".split())[:NAME_LENGTH]
                unplaced.append((first.line, f"{title or 'A row'}: {error.detail}"))
        unplaced.sort()
        return self._merge

    def _take(self, row: Row) -> None:
        if row.is_closed or row.is_grade_separated:
            self._skip(row)
            return
        number, warning = row.dot_number, row.warning[:NAME_LENGTH]
        subdivision, position = self._placer.place(row)
        new = Crossing(
            subdivision_id=subdivision.id,
            dot_number=number,
            name=row.name[:NAME_LENGTH],
            position=position,
            warning=warning,
        )
        if not (old := self._numbered.get(number) or self._adopt(new)):
            self._merge.added.append(new)
            return
        if (old.subdivision_id, old.position) != (subdivision.id, position):
            there = f"{subdivision.scale.named(position)} on {subdivision.name}"
            self._merge.notes.append((row.line, f"The inventory has {number} {old.name} at {there}. It was not moved."))
        if (old.dot_number, old.warning) == (number, warning or old.warning):
            self._merge.unchanged += 1
        else:
            old.dot_number, old.warning = number, warning or old.warning
            self._merge.updated.append(old)

    def _skip(self, row: Row) -> None:
        self._merge.closed += row.is_closed
        self._merge.grade_separated += not row.is_closed
        if listed := self._numbered.get(row.cells["number"].strip().upper()):
            state = "closed" if row.is_closed else "not at grade"
            detail = f"The inventory has {listed.dot_number} {listed.name} as {state}. It was not removed."
            self._merge.notes.append((row.line, detail))

    def _adopt(self, new: Crossing) -> Crossing | None:
        """The one crossing with no DOT number that is at this milepost, or is close by under this name."""
        free = self._unnumbered[new.subdivision_id]
        near = [each for each in free if abs(each.position - new.position) <= NEAR]
        same_name = [each for each in near if names.key(each.name) == names.key(new.name)]
        matches = same_name or [each for each in near if each.position == new.position]
        if len(matches) != 1:
            return None
        free.remove(matches[0])
        return matches[0]
