"""Giving track back, whole or in part, on the holder's word (14.3, 14.10, 20.4)."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from authorities import giving_up, stored
from authorities.drafts import Between, Statements
from authorities.models import AFTER_OK, Authority, State
from authorities.services import codes, frame, statements
from claims import services as claims
from claims.models import Piece
from occupants import places
from occupants.models import Place
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write
from rulebook import limits as limit_rules
from rulebook import paper, repeats, times, whereabouts, wording
from rulebook.errors import Refusal
from rulebook.territory import Span
from rulebook.uses import Kind
from rulebook.whereabouts import Whereabouts

_RULES = {Kind.TRACK_WARRANT: "14.10", Kind.TRACK_AND_TIME: "10.3", Kind.FOUL_TIME: "20.4"}


def release(
    *,
    authority_id: int,
    actor: Employee,
    holder: str,
    number: int,
    limits: Sequence[repeats.Heard],
    said: Statements,
    code: str = "",
) -> Authority:
    with frame.on_authority(authority_id, actor, "release") as (write, authority):
        write.request = {"holder": holder, "number": number, "limits": limits, **asdict(said)}
        rule = _begin(write, authority, holder, number, said)
        _note_if_beyond(write, authority, said.left_at, Place.Source.RELEASE, said)
        repeats.check_limits(write.territory, authority.use.limits, limits, code="release_mismatch", rule=rule)
        giving = giving_up.whole(authority)
        statements.judge(write, giving, said)
        codes.require_for(write, giving.authorities, code)
        left = f", having left controlled track at {said.left_at}" if said.left_at else ""
        summary = f"{_opening(authority, said)} {authority.title.lower()}, {authority.summary}{left}."
        if said.on_paper_at:
            authority.paper_released_at = said.on_paper_at
            authority.save(update_fields=["paper_released_at"])
        frame.end(write, authority, State.RELEASED, summary, statements=asdict(said))
        for old in giving.authorities[1:]:
            claims.note_removal(write, old.claim, keeping=authority.use.spans)
            summary = f"{old.title} of {old.holder_name} is void, with the release of {authority.title.lower()}."
            frame.end(write, old, State.VOIDED, summary, replaced_by=authority.pk)
        statements.leave_behind(write, authority, said)
        if said.left_at:
            there = whereabouts.find(write.territory, authority.subdivision_ids, said.left_at, near=giving.spans)
        else:
            there = whereabouts.after_release(write.territory, authority.use.limits, is_train=authority.holder.is_train)
        _note_place(write, authority, there, Place.Source.RELEASE, giving.spans, said)
        return authority


def release_part(
    *, authority_id: int, actor: Employee, holder: str, number: int, part: Between, said: Statements, code: str = ""
) -> Authority:
    with frame.on_authority(authority_id, actor, "part_release") as (write, authority):
        write.request = {"holder": holder, "number": number, "part": asdict(part), **asdict(said)}
        _begin(write, authority, holder, number, said)
        territory = write.territory
        if authority.holder.is_train and authority.use.proceeds:
            _note_if_beyond(write, authority, part.last, Place.Source.ROLL_UP, said)
        giving = giving_up.part(territory, authority, part)
        assert giving.keeping
        [span], remaining = giving.spans, giving.keeping.limits
        statements.judge(write, giving, said)
        codes.require(write, authority, code)
        authority.limits = stored.dump_limits(territory, remaining)
        authority.summary = wording.summarize(territory, remaining)
        authority.save(update_fields=["limits", "summary"])
        claims.shrink(write, authority.claim, Piece.Use.HOLD, limit_rules.spans(remaining))
        summary = f"{_opening(authority, said)} {territory.describe(span)} from {authority.title.lower()}."
        frame.record(
            write, authority, "part_released", summary, freed=[territory.labelled(span)], statements=asdict(said)
        )
        statements.leave_behind(write, authority, said)
        _note_place(
            write, authority, whereabouts.after_roll_up(territory, span, remaining), Place.Source.ROLL_UP, [span], said
        )
        return authority


def _note_if_beyond(write: Write, authority: Authority, point: str, source: Place.Source, said: Statements) -> None:
    """A point beyond the limits gets the request refused, and may be where the holder really is."""
    if point:
        how: dict[str, Any] = {
            "on": authority.subdivision_ids,
            "at": said.on_paper_at,
            "is_standing": True,
            "only_if_outside": True,
        }
        write.even_if_refused.append(partial(places.record, write, authority.occupant, point, source, **how))


def _note_place(
    write: Write,
    authority: Authority,
    there: Whereabouts,
    source: Place.Source,
    given_up: Sequence[Span],
    said: Statements,
) -> None:
    since, at = authority.issued_at, said.on_paper_at
    places.record_leaving(write, authority.occupant, there, source, given_up=given_up, since=since, at=at)


def _begin(write: Write, authority: Authority, holder: str, number: int, said: Statements) -> str:
    """Check who is speaking and of what. Returns the rule for releasing this kind of authority."""
    rule = _RULES[Kind(authority.kind)]
    write.require_word_of(authority.occupant)
    statements.keep_hazards(write, authority, said)
    frame.require_state(authority, AFTER_OK, rule=rule, advice="Before its OK it is cancelled, not released.")
    if railroad.holder(holder) not in (authority.holder, authority.occupant):
        raise Refusal("not_the_holder", rule, f"Only {authority.holder_name} can release {authority.title.lower()}.")
    if number not in authority.numbers:
        raise Refusal("release_mismatch", rule, f"Heard number {number}, but this is {authority.title.lower()}.")
    if said.on_paper_at:
        write.require_desk()
        paper.check_release(said.on_paper_at, ok_at=authority.ok_at, now=write.now, field="on_paper_at")
    return rule


def _opening(authority: Authority, said: Statements) -> str:
    late = f"Late entry. On paper at {times.stamp(said.on_paper_at, authority.time_zone)}, " if said.on_paper_at else ""
    return f"{late}{authority.holder_name} released"
