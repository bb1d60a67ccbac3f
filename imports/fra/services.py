from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction

from audit import services as journal
from imports.fra import reading
from imports.fra.merging import Merge, Merger
from imports.fra.placing import Placer
from imports.problems import ImportRefused, Problem, Source, Unreadable, printable
from imports.progress import Progress
from imports.summary import Tally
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


@dataclass(frozen=True)
class Checked:
    """An inventory laid over the territory as it then was."""

    file: str
    inventory: reading.Inventory
    place_on: Callable[[Territory], Placer]
    territory: Territory
    merge: Merge

    def outcome(self, *, dry_run: bool = True) -> Outcome:
        return _outcome(self.file, self.inventory, self.merge, dry_run)

    def tally(self) -> Tally:
        def titled(each: Crossing) -> str:
            line = self.territory.subdivisions[each.subdivision_id]
            title = f"{each.dot_number} {each.name} on {line.name} at {line.scale.named(each.position)}"
            return f"{title}: {each.warning}" if each.warning else title

        added, updated = (list(map(titled, which)) for which in (self.merge.added, self.merge.updated))
        return Tally("crossings", "crossing", added, updated, self.merge.unchanged)


def import_crossings(*, dry_run: bool = False, actor: Employee | None = None, **options: Any) -> Outcome:
    """Load one railroad's open crossings at grade, and list the rows that could not be placed. See `check`."""
    checked = check(**options)
    if dry_run or not checked.outcome().changed:
        return checked.outcome(dry_run=dry_run)
    return save(checked=checked, actor=actor).outcome(dry_run=False)


def check(
    *,
    path: Path,
    railroad: str = "",
    aliases: Sequence[tuple[str, str]] = (),
    ignore_prefixes: bool = False,
    progress: Progress | None = None,
) -> Checked:
    """The long part, which keeps no dispatcher waiting. `aliases` pair a name in the inventory with its name here."""
    place_on = partial(_placer, aliases=aliases, ignore_prefixes=ignore_prefixes)
    with _refusing(path.name):
        place_on(territory.current())  # A wrong name is refused before the long read.
        inventory = reading.read(path, railroad, progress)
        with transaction.atomic():
            held = territory.held()
            merger = Merger(place_on(held))
    return Checked(path.name, inventory, place_on, held, merger.merge(inventory))


def save(*, checked: Checked, actor: Employee | None) -> Checked:
    """Returns what was saved, which is worked out again if the territory has changed since the check."""
    with _refusing(checked.file), territory.changing():
        if (held := territory.held()) is not checked.territory:
            checked = replace(checked, territory=held, merge=Merger(checked.place_on(held)).merge(checked.inventory))
        if checked.merge.added or checked.merge.updated:
            _save(checked.merge, held, actor)
    return checked


@contextmanager
def _refusing(file: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise ImportRefused([Problem(Source(file, error.line), "", str(error))]) from None
    except OSError as error:
        raise ImportRefused([Problem(Source(file), "", f"It cannot be opened: {error.strerror}.")]) from None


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
    if inventory.guessed:
        notes.append((inventory.guessed, 'Read as Windows-1252. If names look wrong, save it again as "CSV UTF-8".'))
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
