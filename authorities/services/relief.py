"""Passing an authority to the next employee in charge (6.3), or to a train's new engine number (5.11).

Both hold the track until both have acknowledged, so it is never unheld.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from django.db.models import Q

from authorities import lineage, selectors, terms
from authorities.drafts import Draft
from authorities.models import AFTER_OK, BEFORE_OK, Authority, Permit
from authorities.services import codes, frame
from bulletins import groups
from claims.models import Allowance
from notices import services as notices
from occupants import places
from railroad import crews
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write
from rulebook import names, releases, replacements
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.limits import LimitRequest
from rulebook.territory import Territory
from rulebook.uses import Basis

NOTICE_KIND = "new_engine_number"


def incoming(old: Authority, *, employee: str, train: str) -> Holder:
    """Who is to have it, once it is sure that they can."""
    if bool(employee) == bool(train):
        raise BadInput("train" if old.holder.is_train else "employee", "Give one of employee and train.")
    found = railroad.train(train) if train else railroad.employee(employee).holder
    if found.is_train != old.holder.is_train or found == old.holder:
        detail = "A worker's authority passes to another employee in charge, and a train's to its new engine number."
        raise Refusal("not_a_relief", "6.3", detail)
    frame.require_state(old, AFTER_OK, rule="6.3")
    if old.now_with and found != old.now_with:
        raise Refusal("not_a_relief", "5.11", f"That train is {old.now_with.name} now. Pass this to that number first.")
    if found.is_train and not old.now_with:
        _require_same_train(old.holder, found)
    return found


def _require_same_train(old: Holder, new: Holder) -> None:
    """A holder never conflicts with itself, so two trains under one number could be given the same track."""
    for held in selectors.authorities().filter(selectors.live_and_held_by([new.id])):
        if all(each.holder_id != old.id for each in lineage.of(held)):
            detail = f"{new.name} is another train: it holds {held.title.lower()}."
            raise Refusal("engine_in_use", "5.11", detail)
    if permit := selectors.permits().filter(selectors.live_and_held_by([new.id])).first():
        raise Refusal("engine_in_use", "5.11", f"{new.name} is another train. {permit.title}: {permit.text}")


def require_room(old: Authority, new_holder: Holder) -> None:
    inside = selectors.shares_under(old).filter(cleared_at=None).select_related("employee")
    groups.require_room(new_holder, [each.employee for each in inside])


def draft(territory: Territory, old: Authority, new_holder: Holder, until: datetime | None) -> Draft:
    same = terms.restate(territory, old)
    return replace(
        same,
        holder=new_holder.name,
        limits=same.limits + (() if new_holder.is_train else _still_held(territory, old)),
        joint_with=tuple(each for each in same.joint_with if each[0] != new_holder.name),
        after_arrival=same.after_arrival and replace(same.after_arrival, stopped=True),
        until=until or old.until,
        blocks_applied=old.blocks_applied,
    )


def _still_held(territory: Territory, old: Authority) -> tuple[LimitRequest, ...]:
    """Track that an unacknowledged replacement was to give up. Its holder may never be able to acknowledge it."""
    held = replacements.all_limits(each.use for each in lineage.voided_with(old))
    spans = ((territory.subdivisions[each.subdivision_id], each) for each in releases.dropped(held, old.use.limits))
    return tuple(
        LimitRequest(on.name, territory.tracks[span.track_id].name, on.scale.named(span.low), on.scale.named(span.high))
        for on, span in spans
    )


def hand_over(*, authority_id: int, actor: Employee, code: str = "", reason: str = "") -> Authority:
    """The outgoing holder acknowledges a relief. It comes before the OK, after which the other may act.

    For one who cannot answer, a supervisor gives the `reason` instead. That frees no track.
    """
    with frame.on_authority(authority_id, actor, "hand_over") as (write, authority):
        old = authority.replaces if authority.is_relief else None
        by_supervisor = actor.role == Employee.Role.SUPERVISOR
        if not by_supervisor:
            write.require_word_of(old.occupant if old else authority.holder)
        if reason and not by_supervisor:
            raise Forbidden("Only a supervisor hands over for a holder who cannot answer.")
        if by_supervisor and not reason:
            raise BadInput("reason", "Say why the holder cannot answer.")
        if old is None:
            raise Refusal("not_a_relief", "6.3", f"{authority.title} relieves nobody.")
        frame.require_state(authority, BEFORE_OK, rule="6.3")
        if by_supervisor:
            _answer_for(write, old, authority, reason)
            summary = f"{actor.name} handed over to {authority.holder_name} for {old.holder.title}."
        else:
            codes.require_for(write, [] if old.ended_at else lineage.voided_with(old), code)
            summary = f"{old.holder.title} has briefed {authority.holder_name} and acknowledges being relieved."
            if old.holder.is_train:
                summary = f"The crew of {old.holder.title} confirms that the train is now {authority.holder_name}."
        authority.handed_over_at = write.now
        authority.save(update_fields=["handed_over_at"])
        frame.record(write, authority, "handed_over", summary)
        return authority


def _answer_for(write: Write, old: Authority, new: Authority, reason: str) -> None:
    assert write.actor
    if new.handed_over_at or old.ended_at:
        raise Refusal("wrong_state", "6.3", f"{new.title} is not waiting for {old.holder.title}.")
    text = (
        f"{write.actor.name} passed {old.title.lower()} to {new.holder_name} "
        f"without the word of {old.holder.title}: {reason}"
    )
    frame.record(write, new, "hand_over_countersigned", text, reason=reason, employee=old.holder.name)
    # If they can answer after all, they must learn that the track is passing to someone else.
    notices.tell(
        write, old.holder, kind="countersigned", text=text, subject=new.subject, authority_id=old.pk, escalates=False
    )


def renumber(write: Write, voided: Sequence[Authority], new: Authority) -> None:
    """A train's new number is in effect. Its crew goes with it, and whoever is looking out for it is told."""
    train = new.holder
    for was in dict.fromkeys(each.holder for each in voided if each.occupant != train):
        crew = crews.move(write, from_train=was, to_train=train)
        text = f"{was.name} has changed its engine number, and is now {train.name}."
        frame.record(write, new, "renumbered", text, crew=crew)
        places.pass_on(write, was, train)
        for each in _looking_out_for(was, voided):
            said = f"{text} It is still the train that {each.title.lower()} speaks of."
            notices.tell(write, each.holder, kind=NOTICE_KIND, text=said, subject=new.subject, authority_id=each.pk)
            if each.waits_on_id == was.id:
                Authority.objects.filter(pk=each.pk).update(waits_on=train)
        if left := names.listed(_carry_over(write, was, train)):
            said = f"{text} Still under the old number, to be passed on or given up: {left}."
            notices.tell(write, train, kind=NOTICE_KIND, text=said, subject=new.subject, authority_id=new.pk)


def _carry_over(write: Write, was: Holder, train: Holder) -> list[str]:
    """The crew must go on hearing of track that is still in the old number. Returns the titles of what that is."""
    theirs = selectors.live_and_held_by([was.id])
    left: list[Authority | Permit] = [
        *Authority.objects.filter(theirs),
        *Permit.objects.filter(theirs),
    ]
    for each in left:
        each.now_with = None if each.holder_id == train.id else train
        each.save(update_fields=["now_with"])
    write.touch(claims=[each.pk for each in left])
    return [names.mid_sentence(each.title) for each in left if each.now_with]


def tell_sharers(write: Write, old: Authority, new: Authority) -> None:
    """They take their instructions from someone else now (21.4.7)."""
    text = f"{new.holder_name} has relieved {old.holder_name}. You now work under {new.title.lower()}, {new.summary}."
    for share in new.shares.filter(cleared_at=None).select_related("employee__holder"):
        notices.tell(write, share.employee.holder, kind="relieved", text=text, subject=new.subject, authority_id=new.pk)


def _looking_out_for(train: Holder, voided: Sequence[Authority]) -> list[Authority]:
    """Whoever shares its track, waits on its arrival, or is behind it on track that it has yet to be given."""
    others = selectors.authorities().filter(ended_at=None).exclude(holder=train)
    ids = [each.pk for each in voided]
    pairs = Allowance.objects.filter(Q(claim__in=ids) | Q(other__in=ids)).exclude(exception=Basis.RELIEF)
    sharing = {claim for pair in pairs.values_list("claim", "other") for claim in pair}
    named = Q(terms__behind__contains=[{"id": train.id}]) | Q(waits_on=train)
    return list(others.filter(named | Q(pk__in=sharing)).order_by("pk"))
