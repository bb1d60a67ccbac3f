from collections import defaultdict
from itertools import pairwise

from imports.problems import Report
from imports.records import Railway, Stretch, Subdivision, Track, blame
from rulebook.territory import TrackKind


def check(before: Railway, after: Railway, report: Report) -> None:
    mains: dict[str, list[Stretch]] = defaultdict(list)
    for key, track in after.sound(Track):
        subdivision = after.subdivision(track.subdivision)
        _check_stretches(track, subdivision, report)
        if track.kind == TrackKind.MAIN:
            mains[track.subdivision] += track.stretches
        if track != before[Track].get(key):
            # A second main may well come in separate lengths, so this alone does not stop the import.
            for (_, low), (high, _) in pairwise(track.runs):
                report.note(track.source, f"{track.name} has a break from {subdivision.between(low, high)}.")
    unsure = after.subdivisions_in_doubt(Track)
    for name, stretches in mains.items():
        if name not in unsure:
            _check_for_gaps(stretches, after.subdivision(name), report)


def _check_stretches(track: Track, subdivision: Subdivision, report: Report) -> None:
    furthest: Stretch | None = None
    for stretch in track.stretches:
        if stretch.from_mp == stretch.to_mp:
            report.refuse(stretch.source, "to_mp", f"This stretch of {track.name} ends where it starts.")
            continue
        for column, end in (("from_mp", stretch.from_mp), ("to_mp", stretch.to_mp)):
            if not subdivision.has(end):
                report.refuse(*blame(column, stretch, subdivision), subdivision.lacks(track.name, end))
        if furthest and stretch.from_mp < furthest.to_mp:
            overlap = subdivision.between(stretch.from_mp, min(stretch.to_mp, furthest.to_mp))
            detail = f"This stretch of {track.name} overlaps the one on line {furthest.source.line} from {overlap}."
            report.refuse(stretch.source, "from_mp", detail)
        if not furthest or stretch.to_mp > furthest.to_mp:
            furthest = stretch


def _check_for_gaps(stretches: list[Stretch], subdivision: Subdivision, report: Report) -> None:
    if not stretches:
        return
    furthest, *others = sorted(stretches, key=lambda stretch: stretch.from_mp)
    for stretch in others:
        if stretch.from_mp > furthest.to_mp:
            gap = subdivision.between(furthest.to_mp, stretch.from_mp)
            detail = f"There is a gap in the main track of {subdivision.name} from {gap}."
            report.refuse(*blame("from_mp", stretch, furthest), detail)
        if stretch.to_mp > furthest.to_mp:
            furthest = stretch
