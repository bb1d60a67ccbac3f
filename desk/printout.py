"""Everything in effect on a desk, for dispatching on paper through an outage."""

from dataclasses import dataclass
from itertools import groupby

from audit import clock
from authorities.printing import wrapped
from desk.transfer import items
from railroad.models import Desk
from rulebook import times
from rulebook.transfers import Group, Item

INSTRUCTIONS = (
    "This is out of date as soon as anything changes: ask each holder what they hold before you issue from it. "
    "Number paper authorities P1, P2 and so on, and enter them afterwards as late entries."
)


@dataclass(frozen=True)
class Printout:
    desk: Desk
    taken: str
    groups: list[tuple[str, list[Item]]]
    instructions: str = INSTRUCTIONS


def of(desk: Desk) -> Printout:
    taken = times.stamp(clock.now(), desk.subdivisions.earliest("id").time_zone)
    ordered = sorted(items.on_desk(desk), key=lambda item: list(Group).index(Group(item.group)))
    groups = [(name.replace("_", " "), list(found)) for name, found in groupby(ordered, lambda item: item.group)]
    return Printout(desk, taken, groups)


def plain_text(printout: Printout, *, headings: list[str]) -> str:
    rows = [*headings, f"{printout.desk.name} desk: in effect at {printout.taken}", printout.instructions]
    text = wrapped(rows, indent=4)
    for name, found in printout.groups:
        text += wrapped(["", name.upper()], indent=4) + "".join(map(_plain_item, found))
    return text if printout.groups else text + "\nNothing is in effect.\n"


def _plain_item(item: Item) -> str:
    first, *more = item.lines
    warning = f" ({item.warning})" if item.warning else ""
    listed = wrapped((f"    - {line}" for line in more), indent=6)
    return wrapped([f"[ ] {item.title}{warning}: {first}"], indent=4) + listed
