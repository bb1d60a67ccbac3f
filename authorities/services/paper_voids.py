"""What a paper authority voided. The paper is a fact, but track is freed only as it would be at the desk."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from django.db import transaction

from authorities import giving_up, planning
from authorities.drafts import Draft
from authorities.models import Authority
from authorities.services import breaches, codes, relief, statements
from claims import services as claims
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Holder
from railroad.writes import Write
from rulebook import approvals, names
from rulebook.errors import BadInput, Refusal
from rulebook.paper import Paper
from rulebook.uses import Use


def obstacle(write: Write, old: Authority, holder: Holder, new: Use, draft: Draft, paper: Paper) -> str | None:
    """Take the holder's statements on `old`. Returns what is lacking, if it cannot yet give up its track."""
    said = replace(draft.statements, on_paper_at=paper.released_at or paper.ok_at)
    return _tried(write, partial(_give_up, write, old, holder, new, replace(draft, statements=said), paper))


def _give_up(write: Write, old: Authority, holder: Holder, new: Use, draft: Draft, paper: Paper) -> None:
    assert write.actor
    if write.actor.id not in railroad.dispatchers_of(old.subdivision_ids).values():
        raise Refusal("other_desk", "14.1", "It is on another desk's track.")
    if is_relief := holder != old.occupant:
        # One wrong number on the form would otherwise free the track of someone who has said nothing.
        if paper.released_at or giving_up.by_replacement(old, new).spans:
            raise Refusal("relief_drops_track", "6.3", f"Only {old.occupant.title} can give up any of that track.")
        relief.incoming(
            old, employee="" if holder.is_train else holder.name, train=holder.name if holder.is_train else ""
        )
    planning.check_replaceable(old, new, relief=is_relief)
    if paper.released_at:
        giving = giving_up.whole(old)
        statements.judge(write, giving, draft.statements)
        codes.require_for(write, giving.authorities, "")
        for each in giving.authorities:
            claims.note_removal(write, each.claim)
        statements.leave_behind(write, old, draft.statements)
    else:
        if is_relief:
            relief.require_room(old, holder)
        statements.on_replacement(write, old, new, draft.location, draft.statements, track=draft.location_track)
    if approvals.to_countersign(write.removals, write.restricted):
        raise Refusal("countersignature_needed", "14.10", "A trainee frees track only with a countersignature.")


def _tried(write: Write, attempt: Callable[[], None]) -> str | None:
    entries, told = len(write.entries), set(write.told)
    try:
        with transaction.atomic():
            attempt()
    except (Refusal, BadInput) as error:
        del write.entries[entries:]
        write.removals.clear()
        write.told.intersection_update(told)
        return error.detail
    return None


def keep_held(write: Write, old: Authority, new: Authority, lacking: str) -> None:
    text = (
        f"{old.title}, which {names.mid_sentence(new.title)} voids, still holds its track. {lacking} Then release it."
    )
    there = write.on(old.subdivision_ids[0])
    notices.tell(there, old.holder, kind="void_incomplete", text=text, subject=old.subject, authority_id=old.pk)
    breaches.note(old, text)
