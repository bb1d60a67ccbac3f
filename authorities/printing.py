"""An authority on paper, from its stored wording."""

import textwrap
from collections.abc import Iterable

from authorities.models import Authority, State
from railroad.models import Railroad
from rulebook import times
from rulebook.uses import Kind
from rulebook.wording import Box

_BLANKS = {
    Box.VOID: "No. ____ is void",
    Box.PROCEED: "Proceed from ____ to ____ on ____ track",
    Box.WORK_BETWEEN: "Between ____ and ____ on ____ track",
    Box.HOLD_MAIN: "Hold main track at last named point",
    Box.CLEAR_MAIN: "Clear main track at last named point",
    Box.AFTER_ARRIVAL: "Not in effect until after the arrival of ____ at ____",
    Box.UNTIL: "Be clear of the limits by ____",
    Box.BEHIND: "Behind ____",
    Box.JOINT: "Joint with ____ between ____ and ____",
    Box.SPEED: "Do not exceed ____ MPH between ____ and ____",
    Box.SWITCHES: "Switches",
    Box.BULLETINS: "Track bulletins in effect",
    Box.OTHER: "Other instructions",
}
_WARRANT_ONLY = {Box.PROCEED, Box.HOLD_MAIN, Box.CLEAR_MAIN, Box.AFTER_ARRIVAL}
_LEFT_OFF = {
    Kind.TRACK_WARRANT: set(),
    Kind.TRACK_AND_TIME: _WARRANT_ONLY,
    Kind.FOUL_TIME: _WARRANT_ONLY | {Box.BEHIND, Box.JOINT},
}


def boxes(authority: Authority) -> list[tuple[int, list[str], str]]:
    """Each numbered line of this kind's form: its number, what is written on it, and how it reads when blank."""
    return [
        (int(box), [line["text"] for line in authority.lines if line["box"] == box], blank)
        for box, blank in _BLANKS.items()
        if box not in _LEFT_OFF[Kind(authority.kind)]
    ]


def standing(authority: Authority) -> str:
    """What anyone picking up a copy must know first. Empty for one that is in effect as it was issued."""
    if authority.ended_at:
        ended_at = authority.paper_released_at or authority.ended_at
        return f"VOID: {authority.state} {times.stamp(ended_at, authority.time_zone)}"
    if authority.ok_at is None:
        return "NOT IN EFFECT: no OK has been given"
    if authority.limits != authority.issued_limits:
        return f"PART RELEASED: the limits are now {authority.summary}"
    return "OK GIVEN: not yet acknowledged" if authority.state == State.OK_GIVEN else ""


def lateness(authority: Authority) -> str:
    """What was done on paper and entered afterwards."""
    zone, done = authority.time_zone, []
    if authority.paper_number:
        done.append(f"issued on paper and entered {times.stamp(authority.issued_at, zone)}")
    if authority.paper_released_at:
        done.append(f"released on paper {times.stamp(authority.paper_released_at, zone)}")
    return f"LATE ENTRY: {'; '.join(done)}" if done else ""


def plain_text(authority: Authority, railroad: Railroad) -> str:
    zone = authority.time_zone
    rows = [railroad.name, railroad.stamp, standing(authority), lateness(authority)]
    rows += [f"[X] {line['box']:>2}. {line['text']}" if line["box"] else line["text"] for line in authority.lines]
    rows += [f"Bulletin {each['bulletin']} line {each['line']}: {each['text']}" for each in authority.bulletin_lines]
    rows.append(f"Issued {times.stamp(authority.issued_at, zone)}")
    if authority.ok and authority.ok_at:
        rows.append(f"OK {times.stamp(authority.ok_at, zone)}  Dispatcher {authority.ok['initials']}")
    if authority.receiver:
        rows.append(f"Copied by {authority.receiver['name']} at {authority.receiver['location']}")
    return wrapped(filter(None, rows), indent=8)


def wrapped(rows: Iterable[str], *, indent: int) -> str:
    """For a line printer. A row that is too long runs on, indented."""
    return "".join(textwrap.fill(row, 78, subsequent_indent=" " * indent) + "\n" for row in rows)
