"""Passing a worker's permit to another employee. One step ends the old and grants the new, so nothing is unheld."""

from collections.abc import Sequence
from dataclasses import replace

from audit.models import Irregularity
from authorities import selectors
from authorities.models import Permit
from authorities.services import permits
from claims import services as claims
from claims.models import Piece
from notices import services as notices
from occupants.models import LIVE, Need
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import blocking, conflicts
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.uses import Basis, Use

NOTICE_KIND = permits.RELIEF_NOTICE


def relieve(*, permit_id: int, employee: str, actor: Employee, by: str = "", reason: str = "") -> Permit:
    """On the word of its holder. For one who cannot answer, a supervisor gives the `reason` instead."""
    where = Permit.objects.values_list("subdivision_ids", flat=True).get(pk=permit_id)
    with writing(where, actor=actor, refused="permit.refused") as write:
        old = selectors.permits().get(pk=permit_id)
        write.attempt = f"The relief of {old.holder.title}, {old.title.lower()},"
        write.subject, write.holder = old.subject, old.holder.name
        _require_word(write, old, by, reason)
        incoming = railroad.employee(employee)
        _check(write, old, incoming)
        told = list(Need.objects.filter(LIVE, about=old.pk).select_related("holder__employee").order_by("id"))
        old.ended_at = write.now
        old.save(update_fields=["ended_at"])
        claims.free(write, old.claim, replaced=True)
        notices.withdraw(write, subject=old.subject, kinds=[NOTICE_KIND])
        whose = f"without the word of {old.holder.title}: {reason}" if reason else f"on the word of {old.holder.title}"
        summary = f"{old.title} has passed to {incoming.name}, {whose.rstrip('.')}."
        exception = {"reason": reason, "irregularity": Irregularity.PASSED_UNASKED} if reason else {}
        write.record(
            f"{old.kind}.relieved",
            summary,
            subject=old.subject,
            holder=old.holder.name,
            relief=incoming.username,
            **exception,
        )
        write.holder = incoming.username
        new = _grant(write, old, incoming)
        _tell(write, old, new, summary, [need.holder for need in told], is_unasked=bool(reason))
        return new


def _require_word(write: Write, old: Permit, by: str, reason: str) -> None:
    assert write.actor
    if write.actor.role == Employee.Role.SUPERVISOR and not write.speaks_for(old.holder):
        if not reason:
            raise BadInput("reason", "Say why the holder cannot answer.")
        return
    write.require_word_of(old.holder)
    if reason:
        raise Forbidden("Only a supervisor passes on a permit for a holder who cannot answer.")
    if not write.speaks_for(old.holder) and (not by or railroad.holder(by, field="by") != old.holder):
        raise Refusal("not_the_holder", permits.rule_of(old), f"This needs the word of {old.holder.title}.")


def _check(write: Write, old: Permit, incoming: Employee) -> None:
    rule = permits.rule_of(old)
    if old.ended_at:
        raise Refusal("wrong_state", rule, "It has ended already.")
    if old.holder.is_train or incoming.holder == old.holder:
        raise Refusal("not_a_relief", rule, "A worker's permit passes to another employee. A train's stays with it.")
    if not incoming.has_access:
        raise Refusal("not_a_relief", rule, f"{incoming.why_no_access}.")
    if old.kind == Permit.Kind.COORDINATION:
        people.require_qualified(incoming.holder, zone=write.zone)
    if old.kind in blocking.RULES:
        # Any authority of the old holder's behind those switches is passed on first.
        shut = blocking.enclosed(old.use.spans[0], [write.territory.switches[each] for each in old.switch_ids])
        theirs = [each for each in selectors.uses_near(write.territory, [shut]) if each.holder == old.holder.party]
        blocking.check_blocking(write.territory, incoming.holder.party, shut, theirs, rule=rule)


def _grant(write: Write, old: Permit, incoming: Employee) -> Permit:
    territory, kind, covers, holder = write.territory, Permit.Kind(old.kind), old.use.limits, incoming.holder
    if kind == Permit.Kind.HAND_OPERATION:
        text = permits.hand_operation_text(territory.switches[old.switch_ids[0]], holder)
        return permits.grant(write, kind, holder, covers, text, Piece.Use.RESTRICTION, switch_ids=old.switch_ids)
    text = old.text if old.under_id else permits.blocking_text(territory, old.switch_ids, incoming, covers[0])
    under = (
        next((each for each in selectors.uses_of([old.under.holder_id or 0]) if each.claim_id == old.under_id), None)
        if old.under
        else None
    )
    allowed = _overlaps(write, old, replace(old.use, claim_id=0, holder=holder.party))
    return permits.grant(
        write, kind, holder, covers, text, Piece.Use.HOLD, allowed=allowed, under=under, switch_ids=old.switch_ids
    )


def _overlaps(write: Write, old: Permit, new: Use) -> list[conflicts.Allowed]:
    """It gains no track, so it shares with whoever the old one did, and with its old holder's own authorities."""
    train_id = old.under.holder_id if old.under else None
    bases = {train_id: Basis.COORDINATION, old.holder_id: Basis.RELIEF}
    found = conflicts.as_found(write.territory, new, selectors.uses_near(write.territory, new.spans))
    return [replace(each, basis=bases.get(each.other.holder.id, each.basis)) for each in found]


def _tell(write: Write, old: Permit, new: Permit, summary: str, there: Sequence[Holder], *, is_unasked: bool) -> None:
    text = f"{summary} {new.text}"
    notices.tell(write, new.holder, kind=NOTICE_KIND, text=f"{text} It ends only on your word.", subject=new.subject)
    # If they can answer after all, they must learn that it has passed to someone else.
    if is_unasked:
        notices.tell(write, old.holder, kind=NOTICE_KIND, text=text, subject=old.subject, escalates=False)
    # The frame tells those on its track of the new holder. That the old one is clear would not be true.
    write.told.update((each.id, old.subject, "cleared") for each in there)
