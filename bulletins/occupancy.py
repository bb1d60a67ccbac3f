"""Bulletin lines as things in force, and their foremen and sharers as people on the track."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from bulletins import selectors
from bulletins.models import Instruction, Line, LineShare
from occupants.scene import Scene, Track, finds_claims, reads
from rulebook.need_to_know import Condition, Danger, Presence, Role, Word
from rulebook.restrictions import FLAG_MARGIN, Form
from rulebook.uses import Party

INSTRUCTIONS = "foremans_instructions"


@finds_claims
def _claims_of(holder_ids: Collection[int]) -> Iterator[QuerySet[Any, Any]]:
    yield Line.objects.filter(voided_at=None, foreman__in=holder_ids).values_list("claim")
    yield LineShare.objects.filter(cleared_at=None, employee__holder__in=holder_ids).values_list("line__claim")


@reads("bulletin")
def _lines(scene: Scene, track: Track) -> Iterator[Presence | Condition]:
    lines = list(selectors.lines().filter(claim__in=track))
    later = [line.bulletin_id for line in lines if line.number > 1]
    superseded = Line.objects.filter(bulletin__in=later, superseded_by__isnull=False).only("bulletin", "superseded_by")
    earlier = {(line.bulletin_id, line.superseded_by): line.subject for line in superseded}
    foremen = {}
    for line in lines:
        yield Condition(
            key=line.subject,
            claim_id=line.claim_id,
            subject=line.subject,
            kind=selectors.NOTICE_KIND,
            text=line.announcement,
            danger=_danger(line),
            spans=track[line.claim_id],
            rank=line.mph or 0,
            said_as=listed_as(line.bulletin_id, line.number, line.reading),
            bulletin_id=line.bulletin_id,
            ending=Word("bulletin_void", f"{line.title} is void. It read: {line.worded_today}"),
            takes_over=earlier.get((line.bulletin_id, line.number), ""),
            known_to=frozenset([line.foreman_id] if line.foreman_id else []),
        )
        # A foreman is there from the comparison, or from when the flags may go up.
        is_near_its_time = not line.starts or line.starts - FLAG_MARGIN <= scene.now
        if line.foreman and (line.confirmed_at or is_near_its_time):
            foremen[line.id] = Presence(
                party=line.foreman.party,
                role=Role.FOREMAN,
                claim_id=line.claim_id,
                subject=line.subject,
                title=line.title,
                summary=line.where,
                spans=track[line.claim_id],
                since=line.relieved_at or line.issued_at,
                in_charge=line.foreman.party,
                may_occupy=line.is_in_effect and (is_near_its_time or line.bulletin.form != Form.B),
                holds_track=False,
                formerly=_just_relieved(line) if line.relieved_at == scene.now else (),
                is_open_to_trains=line.bulletin.form == Form.B,
            )
    yield from foremen.values()
    yield from _instructions([line for line in lines if line.bulletin.form == Form.B and line.confirmed_at], track)
    for share in LineShare.objects.filter(line__in=foremen, cleared_at=None).select_related("employee__holder"):
        party = share.employee.holder.party
        yield replace(foremen[share.line_id], party=party, role=Role.SHARER, since=share.joined_at)


def _just_relieved(line: Line) -> tuple[Party, ...]:
    last = line.reliefs.latest("id")
    return (last.outgoing.party,) if last.outgoing else ()


def _instructions(lines: list[Line], track: Track) -> Iterator[Condition]:
    """The last that each foreman gave each movement, so that a new crew is given them too (15.2)."""
    by_id = {line.id: line for line in lines}
    given = Instruction.objects.filter(line__in=by_id).order_by("line", "holder", "-id").distinct("line", "holder")
    for each in given:
        line = by_id[each.line_id]
        yield Condition(
            key=instructions_under(line),
            claim_id=line.claim_id,
            subject=line.subject,
            kind=INSTRUCTIONS,
            text=f"The foreman of {line.title.lower()} has said: {each.wording}",
            danger=Danger.STOP,
            spans=track[line.claim_id],
            rank=1,
            given_to=each.holder_id,
        )


def instructions_under(line: Line) -> str:
    return f"{line.subject}:instructions"


def listed_as(bulletin_id: int, number: int, reading: str) -> str:
    """What an authority says by listing a line. Once the line reads otherwise, the authority no longer says it."""
    return f"bulletin:{bulletin_id}/{number} {reading}"


def _danger(line: Line) -> Danger:
    if line.mph == 0 or line.bulletin.form in (Form.B, Form.OUT_OF_SERVICE):
        return Danger.STOP
    return Danger.SPEED if line.mph else Danger.INFORMATION
