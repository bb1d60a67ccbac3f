"""What an upload would do, or what is wrong with it, as its page shows it."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from desk import diagram
from imports import drawing, records
from imports import services as files
from imports.fra import services as inventory
from imports.problems import Problem, printable
from imports.summary import Tally
from railroad.models import Crossing
from rulebook import territory as rules

Preview = dict[str, Any]
MOST_PROBLEMS = 10_000
MOST_CHANGES = 1_000  # Of each kind, in each table.
_MOST_DRAWN = 50
_MOST_MARKS = 100
_OPTIONS_ON_THE_PAGE = {
    r"add: --subdivision (\".*\")\.$": r"match it in the options, as \1.",
    r"add: --ignore-prefixes\.$": "choose to ignore prefixes in the options.",
    r"Give yours: --railroad CODE\.$": "Give your code in the options.",
}


def of_refusal(problems: Sequence[Problem]) -> Preview:
    return {"problems": _listed(problems)}


def of_territory(checked: files.Checked) -> Preview:
    summary = checked.summary()
    territory = drawing.territory_of(checked.plan.after)
    marks = list(_marks(checked, territory))
    drawn = [
        diagram.plant(territory, each, drawing.signaling_of(checked.plan.after, each))
        | {"marks": [vars(mark) for mark in marks if mark.spans[0]["subdivision"] == each.id][:_MOST_MARKS]}
        for each in _to_draw(territory, summary.subdivisions)
    ]
    return _preview(summary.tallies, summary.notes) | {"subdivisions": drawn}


def of_inventory(checked: inventory.Checked) -> Preview:
    outcome, merge = checked.outcome(), checked.merge
    territory = rules.Territory(_with(each, merge.added) for each in checked.territory.subdivisions.values())
    touched = sorted({territory.subdivisions[each.subdivision_id].name for each in merge.added + merge.updated})
    return _preview([checked.tally()], outcome.notes) | {
        "subdivisions": [diagram.plant(territory, each) | {"marks": []} for each in _to_draw(territory, touched)],
        "unplaced": _listed(outcome.unplaced),
        "remarks": [outcome.tally[0], f"{outcome.tally[-1].capitalize()}."],
    }


def fingerprint(tallies: Sequence[Tally]) -> str:
    return hashlib.sha256(ascii([(each.table, each.added, each.updated) for each in tallies]).encode()).hexdigest()


def _preview(tallies: Sequence[Tally], notes: Sequence[Problem]) -> Preview:
    return {
        "changed": any(each.added or each.updated for each in tallies),
        "fingerprint": fingerprint(tallies),
        "notes": _listed(notes),
        "tables": [
            {
                "name": each.table,
                "added": _some(each.added, MOST_CHANGES),
                "updated": _some(each.updated, MOST_CHANGES),
                "unchanged": each.unchanged,
            }
            for each in tallies
            if each.added or each.updated or each.unchanged
        ],
    }


def _some(items: Sequence[Any], most: int) -> dict[str, Any]:
    return {"count": len(items), "shown": items[:most], "more": max(0, len(items) - most)}


def _listed(problems: Sequence[Problem]) -> dict[str, Any]:
    listed = _some(problems, MOST_PROBLEMS)
    return listed | {"shown": list(map(_problem, listed["shown"]))}


def _problem(problem: Problem) -> dict[str, Any]:
    detail = printable(problem.detail)  # Which also keeps out the NUL that PostgreSQL cannot store.
    for flag, words in _OPTIONS_ON_THE_PAGE.items():
        detail = re.sub(flag, words, detail)
    source = problem.source
    return {"file": printable(source.file), "line": source.line, "column": printable(problem.column), "detail": detail}


def _with(subdivision: rules.Subdivision, added: Sequence[Crossing]) -> rules.Subdivision:
    new = [rules.Crossing(0, c.name, c.position, c.dot_number) for c in added if c.subdivision_id == subdivision.id]
    return replace(subdivision, crossings=tuple(sorted([*subdivision.crossings, *new], key=lambda c: c.position)))


def _to_draw(territory: rules.Territory, names: Sequence[str]) -> list[rules.Subdivision]:
    return [each for each in territory.subdivisions.values() if each.name in names and each.tracks][:_MOST_DRAWN]


def _marks(checked: files.Checked, territory: rules.Territory) -> Iterator[diagram.Mark]:
    """What is new or changed on a subdivision that is there already. On a new one, that would be everything."""
    for change in (change for changes in checked.changes.values() for change in changes):
        new = change.new
        if not isinstance(new, records.Track | records.Station | records.Switch | records.Crossing):
            continue
        subdivision = territory.subdivision(checked.plan.after.subdivision(new.subdivision).name)
        if (new.subdivision,) not in checked.plan.before[records.Subdivision] or not subdivision.tracks:
            continue
        if isinstance(new, records.Track):
            track = next(each for each in subdivision.tracks if each.name == new.name)
            same = change.old.stretches if change.old else ()
            spans = [track.span(s.from_mp, s.to_mp) for s in new.stretches if s not in same] or track.spans
        else:
            spans = [subdivision.tracks[0].span(new.mp, new.mp)]
        lane, tone = ("restriction", "caution") if change.old else ("hold", "draft")
        yield diagram.Mark("", lane, tone, new.name, "", diagram.drawn(spans))
