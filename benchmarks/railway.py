"""A made-up railway of any size: like subdivisions, four to a desk, each with a siding every ten miles."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MILES = 200
TAKEN_MILES = 150  # Seeded authorities lie below this milepost, and leave the rest to whoever measures.
PER_DESK = 4
ZONE = "America/Phoenix"  # Its clocks never change, so a day's wording is true of any other day.
SUPERVISOR = "supervisor"


@dataclass(frozen=True)
class Size:
    desks: int = 1
    foremen: int = 10  # Each has a device.
    live: int = 0  # Authorities in effect.
    busy: int = 0  # How many of them are on subdivision 0.
    entries: int = 0  # The journal has at least this many.

    @property
    def subdivisions(self) -> int:
        return self.desks * PER_DESK


def subdivision(index: int) -> str:
    return f"Line {index}"


def desk(index: int) -> str:
    return f"Desk {index}"


def dispatcher(desk_index: int) -> str:
    return f"dispatcher{desk_index}"


def foreman(index: int) -> str:
    return f"foreman{index}"


def warrant(holder: str, on: int, first: float, last: float, **more: Any) -> dict[str, Any]:
    """The body that issues a warrant to work between two mileposts."""
    ends = {"from": f"{first:g}", "to": f"{last:g}"}
    limit = {"subdivision": subdivision(on), "track": "Main", "movement": "work_between", **ends}
    return {"kind": "track_warrant", "holder": holder, "limits": [limit], **more}


def repeat(authority: dict[str, Any]) -> dict[str, Any]:
    return {"lines": [line["key"] for line in authority["lines"]], "limits": _ends(authority)}


def release(authority: dict[str, Any]) -> dict[str, Any]:
    whose = {"holder": authority["holder"], "number": authority["number"]}
    return whose | {"limits": _ends(authority), "switches": [], "shared": "not_shared"}


def _ends(authority: dict[str, Any]) -> list[dict[str, str]]:
    return [{"from": each["from"], "to": each["to"]} for each in authority["limits"]]


def write_files(folder: Path, size: Size) -> Path:
    """The territory files that `clearpoint import` reads."""
    folder.mkdir(parents=True, exist_ok=True)
    lines = [subdivision(index) for index in range(size.subdivisions)]
    sidings = [(line, f"Town {mp}", mp) for line in lines for mp in range(10, MILES, 10)]

    def table(name: str, header: str, rows: Iterable[Iterable[object]]) -> None:
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([header.split(), *rows])

    table(
        "subdivisions",
        "name from_mp to_mp increasing time_zone desk",
        ((line, 0, MILES, "north", ZONE, desk(index // PER_DESK)) for index, line in enumerate(lines)),
    )
    table(
        "tracks",
        "subdivision name kind from_mp to_mp method signaled max_mph",
        [(line, "Main", "main", 0, MILES, "TWC", "no", 49) for line in lines]
        + [(line, f"{town} Siding", "siding", mp, mp + 1, "TWC", "no", 10) for line, town, mp in sidings],
    )
    table("stations", "subdivision name mp siding", ((s, town, mp + 0.5, f"{town} Siding") for s, town, mp in sidings))
    table(
        "switches",
        "subdivision name kind track mp clearance_mp other_track",
        (
            (line, f"{end} {town}", "hand", "Main", mp + points, f"{mp + clearance:g}", f"{town} Siding")
            for line, town, mp in sidings
            for end, points, clearance in (("SSS", 0, 0.05), ("NSS", 1, 0.95))
        ),
    )
    table(
        "people",
        "username name initials role qualified",
        [(SUPERVISOR, "The Supervisor", "SU", "supervisor", "no")]
        + [(dispatcher(index), f"Dispatcher {index}", "DI", "dispatcher", "no") for index in range(size.desks)]
        + [(foreman(index), f"Foreman {index}", "FO", "employee", "yes") for index in range(size.foremen)],
    )
    return folder
