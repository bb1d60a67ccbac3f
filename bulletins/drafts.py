"""A bulletin line as it is asked for, and as it comes out against the territory."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from audit import clock
from bulletins import selectors
from occupants import selectors as occupants
from railroad import selectors as railroad
from railroad import services as people
from railroad import territory as stored
from railroad.models import Holder
from rulebook import flags, limits, points, restrictions
from rulebook.errors import BadInput, inside
from rulebook.restrictions import Form, Restriction
from rulebook.territory import Subdivision, Territory


@dataclass(frozen=True)
class LineDraft:
    track: str = ""  # None named means all.
    first: str = ""
    last: str = ""
    mph: int | None = None
    head_end: bool = False
    starts: datetime | None = None
    until: datetime | None = None
    foreman: str = ""
    text: str = ""
    short_flags: tuple[str, ...] = ()
    no_flags: bool = False


@dataclass(frozen=True)
class PlannedLine:
    restriction: Restriction
    foreman: Holder | None
    track: str
    from_mp: str
    to_mp: str
    wording: str
    flags: list[dict[str, Any]] = field(default_factory=list)


def plan(territory: Territory, subdivision_id: int, form: Form, draft: LineDraft, *, now: datetime) -> PlannedLine:
    """Resolve and check one line. Only under the subdivision's lock is the answer sure to stay true."""
    subdivision = territory.subdivisions[subdivision_id]
    if bool(draft.first) != bool(draft.last):
        raise BadInput("to" if draft.first else "from", "Give both ends of the limits.")
    scale = subdivision.scale
    first, last = draft.first or scale.named(subdivision.low), draft.last or scale.named(subdivision.high)
    spans = limits.restricted(territory, subdivision, draft.track, first, last)
    low, high = min(span.low for span in spans), max(span.high for span in spans)
    track = subdivision.track(draft.track).name if draft.track else ""
    between = f"at {scale.named(low)}" if low == high else f"between {scale.named(low)} and {scale.named(high)}"
    where = f"on {track or 'all tracks'} {between}" if draft.first else ""
    foreman = railroad.employee(draft.foreman, field="foreman").holder if draft.foreman else None
    line = Restriction(
        form=form,
        title="",
        where=where or (f"on {track}" if track and form == Form.C else ""),
        spans=tuple(spans),
        mph=draft.mph,
        head_end=draft.head_end,
        starts=draft.starts,
        until=draft.until,
        foreman=foreman.party if foreman else None,
        text=draft.text,
        scheduled=form == Form.OUT_OF_SERVICE and draft.starts is not None and now < draft.starts,
    )
    restrictions.check_line(line, now=now)
    if foreman:
        people.require_qualified(foreman, zone=subdivision.time_zone)
    if form in restrictions.WITH_FOREMAN:
        lapped = [other.restriction for other in selectors.overlapping(territory, spans)]
        restrictions.check_new(
            line, lapped, selectors.holders_of(territory, spans), now=now, zone=subdivision.time_zone
        )
    placed, said = _flags(territory, subdivision, line, draft)
    wording = " ".join(filter(None, [restrictions.wording(line, subdivision.time_zone), said]))
    from_mp, to_mp = (scale.label(low), scale.label(high)) if draft.first else ("", "")
    return PlannedLine(line, foreman, track, from_mp, to_mp, wording, placed)


def preview(*, form: Form, subdivision: str, lines: Sequence[LineDraft]) -> dict[str, Any]:
    """How these lines would read, and who would be told of them."""
    territory, planned = stored.current(), []
    subdivision_id = territory.subdivision(subdivision).id
    for index, draft in enumerate(lines):
        with inside(f"lines[{index}]"):
            planned.append(plan(territory, subdivision_id, form, draft, now=clock.now()))
    spans = [span for each in planned for span in each.restriction.spans]
    parties = dict.fromkeys(each.party for each in occupants.on(territory, spans, now=clock.now()))
    holders = [{"holder": each.name, "holder_name": each.title, "is_train": each.is_train} for each in parties]
    return {
        "wording": [f"{each.wording} {restrictions.standing(each.restriction)}".strip() for each in planned],
        "holders": holders,
    }


def _flags(
    territory: Territory, subdivision: Subdivision, line: Restriction, draft: LineDraft
) -> tuple[list[dict[str, Any]], str]:
    """The flags, and what the bulletin must say about those that are short or missing (5.4.1, 5.4.2)."""
    if line.form in (Form.C, Form.F) or line.head_end:
        return [], ""
    if draft.no_flags:
        if line.form == Form.B:
            raise BadInput("no_flags", "A Form B always has its flags.")
        return [], restrictions.NO_FLAGS
    short = [points.resolve(subdivision, text, field="short_flags").low.position for text in draft.short_flags]
    placed = []
    for flag in flags.place(territory, line.spans, stop=not line.mph, short=short):
        on = territory.subdivisions[flag.at.subdivision_id]
        placed.append(
            {
                "colour": flag.colour,
                "subdivision": on.name,
                "track": territory.tracks[flag.at.track_id].name,
                "mp": on.scale.label(flag.at.low),
                "position": flag.at.low,
                "direction": on.direction(flag.rising),
                "approach": subdivision.direction(not flag.from_above),
                "short": flag.short,
            }
        )
    return placed, restrictions.flags_said(placed)
