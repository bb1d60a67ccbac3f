from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from audit import services as journal
from imports.fra import reading
from imports.fra.merging import Merge, Merger
from imports.fra.placing import Placer
from imports.problems import ImportRefused, Problem, Source, Unreadable, printable
from railroad import territory
from railroad.models import Crossing, Employee
from rulebook.errors import BadInput
from rulebook.territory import Territory

_WITHOUT = {
    "position": "The file does not say which crossings are at grade, so bridges could not be left out.",
    "reason": "The file does not say which crossings are closed, so they could not be left out.",
}


@dataclass(frozen=True)
class Outcome:
    tally: list[str]
    unplaced: list[Problem]
    notes: list[Problem]
    changed: bool
    dry_run: bool

    def __str__(self) -> str:
        ending = "Dry run: nothing was saved." if self.dry_run else "Saved." if self.changed else "Nothing changed."
        listed = [*(f"Not placed: {each}" for each in self.unplaced), *(f"Note: {each}" for each in self.notes)]
        return "\n".join([*listed, *self.tally, ending])


def import_crossings(
    *,
    path: Path,
    railroad: str = "",
    aliases: Sequence[tuple[str, str]] = (),
    ignore_prefixes: bool = False,
    dry_run: bool = False,
    actor: Employee | None = None,
) -> Outcome:
    """Load one railroad's open crossings at grade, and list the rows that could not be placed.

    `aliases` pair a subdivision's name in the inventory with its name here. `ImportRefused` means nothing was saved.
    """
    try:
        # A wrong name is refused before the long read, and the read is over before dispatchers are made to wait.
        _placer(territory.current(), aliases, ignore_prefixes)
        inventory = reading.read(path, railroad)
        with territory.changing():
            held = territory.held()
            merge = Merger(_placer(held, aliases, ignore_prefixes)).merge(inventory)
            if not dry_run and (merge.added or merge.updated):
                _save(merge, held, actor)
    except Unreadable as error:
        raise ImportRefused([Problem(Source(path.name, error.line), "", str(error))]) from None
    except OSError as error:
        raise ImportRefused([Problem(Source(path.name), "", f"It cannot be opened: {error.strerror}.")]) from None
    return _outcome(path.name, inventory, merge, dry_run)


def _placer(held: Territory, aliases: Sequence[tuple[str, str]], ignore_prefixes: bool) -> Placer:
    if not held.subdivisions:
        raise Unreadable("There are no subdivisions to place crossings on. Import the territory first.")
    try:
        return Placer(held, aliases, ignore_prefixes=ignore_prefixes)
    except BadInput as error:
        raise Unreadable(error.detail) from None


def _save(merge: Merge, held: Territory, actor: Employee | None) -> None:
    Crossing.objects.bulk_create(merge.added, batch_size=1000)
    Crossing.objects.bulk_update(merge.updated, ["dot_number", "warning"], batch_size=200)
    territory.mark_changed()
    changes = {"added": merge.added, "updated": merge.updated}
    journal.record(
        event="territory.imported",
        summary=f"Crossings from the FRA inventory: {len(merge.added)} added, {len(merge.updated)} updated.",
        actor=actor,
        subdivisions=sorted({held.subdivisions[each.subdivision_id].name for each in merge.added + merge.updated}),
        data={"crossings": {how: [f"{c.dot_number} {c.name}" for c in which] for how, which in changes.items()}},
    )


def _outcome(file: str, inventory: reading.Inventory, merge: Merge, dry_run: bool) -> Outcome:
    facts = inventory.layout.places.keys() | ({"reason"} if "closed" in inventory.layout.places else set())
    notes = merge.notes + [(0, detail) for fact, detail in _WITHOUT.items() if fact not in facts]
    if merge.added:
        notes.append((0, "The inventory has no police numbers. Export crossings.csv, fill them in and import it."))
    tally = [
        printable(f"Read in the {inventory.layout.name} layout, for railroad {inventory.railroad or '(no rows)'}."),
        f"crossings: {len(merge.added)} added, {len(merge.updated)} updated, {merge.unchanged} unchanged, "
        f"{len(merge.unplaced)} not placed",
        f"skipped: {merge.closed} closed, {merge.grade_separated} grade-separated, "
        f"{inventory.others} of other railroads",
    ]
    unplaced, noted = (
        [Problem(Source(file, line), "", text) for line, text in each] for each in (merge.unplaced, notes)
    )
    return Outcome(tally, unplaced, noted, bool(merge.added or merge.updated), dry_run)
