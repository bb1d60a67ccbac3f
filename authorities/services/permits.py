"""Uses of track that are not authorities. Those that hold track go through the same conflict check and guard."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from authorities import planning, selectors, stored
from authorities.drafts import Between
from authorities.models import Authority, Permit, State
from authorities.services import frame
from bulletins import selectors as bulletins
from claims import services as claims
from claims.models import Piece
from notices import services as notices
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import blocking, conflicts, limits, names, permits, releases, restrictions, wording
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit, LimitRequest, Movement
from rulebook.territory import Switch, SwitchKind, Territory
from rulebook.uses import Basis, Use

RELIEF_NOTICE = "permit_relief"
_ENDINGS = {
    Permit.Kind.CTC_LISTING: ("10.3", "is clear of its route"),
    Permit.Kind.COORDINATION: ("6.3.1", "released the working limits to the train"),
    Permit.Kind.BACK_UP: ("6.6", "has finished backing up"),
    Permit.Kind.BLUE_SIGNAL: ("5.13", "needs the blocking no longer"),
    Permit.Kind.OUTFIT_CARS: ("5.12", "needs the blocking no longer"),
    Permit.Kind.HAND_OPERATION: ("9.13.1", "restored the switch to power"),
}


def coordinate(
    *,
    train: str,
    employee: str,
    where: Between,
    train_at: str,
    stopped_in_view: bool,
    within_one_block: bool,
    actor: Employee,
) -> Permit:
    """A worker sets up working limits on a train's authority (6.3.1)."""
    worker = railroad.employee(employee).holder
    with _granting(Permit.Kind.COORDINATION, where.subdivision, worker, actor) as write:
        write.require_word_of(worker)
        people.require_qualified(worker, zone=write.zone)
        limit = _limit(write.territory, where, Movement.WORK_BETWEEN)
        under = _trains_own(railroad.train(train), limit, "6.3.1")
        at = releases.place(write.territory, [limit], train_at, field="train_at")[0]
        permits.check_coordination(
            write.territory, under, limit.span, at, stopped_in_view=stopped_in_view, within_one_block=within_one_block
        )
        text = f"Working limits {wording.describe(write.territory, limit)}, coordinated with {under.holder.title}."
        return _hold(write, Permit.Kind.COORDINATION, worker, limit, text, under=under)


def permit_back_up(
    *, train: str, where: Between, train_length_feet: int, crossings_protected: bool, dispatcher: Employee
) -> Permit:
    """`where` runs from the rear of the train to where the rear will stop (6.6)."""
    holder = railroad.train(train)
    with _granting(Permit.Kind.BACK_UP, where.subdivision, holder, dispatcher) as write:
        write.require_desk()
        move = _limit(write.territory, where, Movement.PROCEED)
        under = _trains_own(holder, move, "6.6")
        permits.check_back_up(
            write.territory, under, move, train_length_feet=train_length_feet, crossings_protected=crossings_protected
        )
        over = [line.restriction for line in bulletins.overlapping(write.territory, [move.span])]
        restrictions.check_back_up(over, now=write.now)
        text = f"Back up {wording.describe(write.territory, move)} to pick up a crew member."
        return _hold(write, Permit.Kind.BACK_UP, holder, move, text, under=under)


def block_switches(
    *, kind: Permit.Kind, employee: str, where: Between, blocks_applied: bool, dispatcher: Employee
) -> Permit:
    """Remote switches are lined away from a track and blocked, for blue signal (5.13) or outfit cars (5.12)."""
    person = railroad.employee(employee)
    with _granting(kind, where.subdivision, person.holder, dispatcher) as write:
        write.require_desk()
        limit, rule = _limit(write.territory, where, Movement.WORK_BETWEEN), blocking.RULES[kind]
        switches = permits.switches_to_block(write.territory, limit.span, rule=rule)
        named, ids = names.listed(switch.name for switch in switches), [switch.id for switch in switches]
        if in_hand := _on_switches(ids, [Permit.Kind.HAND_OPERATION]):
            raise Refusal("switch_in_hand", rule, f"{in_hand.holder.title} has one of those switches off power.")
        enclosed = blocking.enclosed(limit.span, switches)
        blocking.check_blocking(
            write.territory, person.holder.party, enclosed, selectors.uses_near(write.territory, [enclosed]), rule=rule
        )
        if not blocks_applied:
            raise Refusal(
                "blocks_not_applied", rule, f"Confirm {named} lined against movement onto the track, and blocked."
            )
        return _hold(
            write, kind, person.holder, limit, blocking_text(write.territory, ids, person, limit), switch_ids=ids
        )


def blocking_text(territory: Territory, switch_ids: Sequence[int], person: Employee, limit: Limit) -> str:
    """The record gives the name and craft of whoever asked for it (5.12, 5.13)."""
    named = names.listed(territory.switches[each].name for each in switch_ids)
    craft = f", {person.craft}," if person.craft else ""
    return f"{named} lined away and blocked for {person.name}{craft} {wording.describe(territory, limit)}."


def hand_operation_text(switch: Switch, holder: Holder) -> str:
    return f"{switch.name} is off power, in the hands of {holder.title}. Stop short of it and check its position."


def permit_hand_operation(*, holder: str, subdivision: str, switch: str, dispatcher: Employee) -> Permit:
    """Until it is back on power, everyone else over the switch is told to stop short of it (9.13)."""
    asking = railroad.holder(holder)
    with _granting(Permit.Kind.HAND_OPERATION, subdivision, asking, dispatcher) as write:
        write.require_desk()
        found = names.pick(switch, write.territory.subdivision(subdivision).switches, what="switch", field="switch")
        if found.kind != SwitchKind.DUAL_CONTROL:
            raise BadInput("switch", f"{found.name} is not a dual-control switch.")
        if taken := _on_switches([found.id], [Permit.Kind.HAND_OPERATION, *blocking.RULES]):
            raise Refusal("switch_in_use", "9.13", f"{taken.holder.title} has {found.name}: {taken.title.lower()}.")
        holders = {use.holder for use in selectors.uses_near(write.territory, found.zones)}
        if holders and asking.party not in holders:
            held_by = names.listed(sorted(party.title for party in holders))
            raise Refusal("switch_in_use", "9.13", f"{found.name} is within the limits of {held_by}.")
        text = hand_operation_text(found, asking)
        zones = [Limit(zone, Movement.WORK_BETWEEN, True, found.name, found.name) for zone in found.zones]
        return grant(
            write, Permit.Kind.HAND_OPERATION, asking, zones, text, Piece.Use.RESTRICTION, switch_ids=[found.id]
        )


def rule_of(permit: Permit) -> str:
    return _ENDINGS[Permit.Kind(permit.kind)][0]


def end_permit(*, permit_id: int, by: str, actor: Employee) -> Permit:
    with on_permit(permit_id, actor) as (write, permit):
        rule, ending = _ENDINGS[Permit.Kind(permit.kind)]
        if railroad.holder(by, field="by") not in (permit.holder, permit.occupant):
            raise Refusal("not_the_holder", rule, f"This needs the word of {permit.holder.title}.")
        if working := selectors.coordinations(permit.pk).first():
            raise Refusal(
                "coordination_in_effect", "6.3.1", f"{working.holder.title} must first release the working limits."
            )
        permit.ended_at = write.now
        permit.save(update_fields=["ended_at"])
        claims.free(write, permit.claim)
        notices.withdraw(write, subject=permit.subject, kinds=[RELIEF_NOTICE])
        write.record(f"{permit.kind}.ended", f"{permit.holder.title} {ending}. It was: {permit.text}")
        return permit


@contextmanager
def on_permit(permit_id: int, actor: Employee) -> Iterator[tuple[Write, Permit]]:
    where = Permit.objects.values_list("subdivision_ids", flat=True).get(pk=permit_id)
    with writing(where, actor=actor, refused="permit.refused") as write:
        permit = selectors.permits().get(pk=permit_id)
        write.require_word_of(permit.occupant)
        write.attempt = f"A change to the {permit.title.lower()} of {permit.holder.title}"
        write.subject, write.holder = permit.subject, permit.holder.name
        if permit.ended_at:
            raise Refusal("wrong_state", rule_of(permit), "It has ended already.")
        yield write, permit


def grant(
    write: Write,
    kind: Permit.Kind,
    holder: Holder,
    covers: Sequence[Limit],
    text: str,
    use: Piece.Use,
    *,
    allowed: Sequence[conflicts.Allowed] = (),
    under: Use | None = None,
    switch_ids: Sequence[int] = (),
) -> Permit:
    assert write.actor
    spans = limits.spans(covers)
    claim = claims.take(write, kind=kind, title=kind.label, holder=holder, use=use, spans=spans, allowed=allowed)
    permit = Permit.objects.create(
        claim=claim,
        kind=kind,
        holder=holder,
        subdivision_ids=write.subdivision_ids,
        limits=stored.dump_limits(write.territory, covers),
        switch_ids=list(switch_ids),
        under_id=under.claim_id if under else None,
        text=text,
        granted_at=write.now,
        granted_by=write.actor,
    )
    labelled = [write.territory.labelled(span) for span in spans]
    write.record(f"{kind}.granted", f"{kind.label} for {holder.title}: {text}", subject=permit.subject, spans=labelled)
    return permit


def tell_what_is_there(write: Write, permit: Permit) -> None:
    """For other programs. The frame of the write tells a permit's holder what is there."""
    write.touch(claims=[permit.pk])


@contextmanager
def _granting(kind: Permit.Kind, subdivision: str, holder: Holder, actor: Employee) -> Iterator[Write]:
    with writing(subdivision, actor=actor, refused="permit.refused") as write:
        write.attempt, write.holder = f"{kind.label} for {holder.title}", holder.name
        yield write


def _hold(
    write: Write,
    kind: Permit.Kind,
    holder: Holder,
    limit: Limit,
    text: str,
    *,
    under: Use | None = None,
    switch_ids: Sequence[int] = (),
) -> Permit:
    new = Use(0, kind, kind.label, holder.party, (limit,))
    consent = (under.claim_id, Basis.COORDINATION) if under and under.holder != new.holder else None
    allowed = conflicts.check(write.territory, new, selectors.uses_near(write.territory, new.spans), under=consent)
    return grant(
        write, kind, holder, [limit], text, Piece.Use.HOLD, allowed=allowed, under=under, switch_ids=switch_ids
    )


def _limit(territory: Territory, where: Between, movement: Movement) -> Limit:
    request = LimitRequest(where.subdivision, where.track, where.first, where.last, movement)
    return limits.resolve_one(territory, request)[0]


def _trains_own(train: Holder, limit: Limit, rule: str) -> Use:
    """The authority in effect, or the CTC listing, that covers these limits."""
    use = next((each for each in selectors.uses_of([train.id]) if not limit.span.without(each.spans)), None)
    if use is None:
        raise Refusal("not_held", rule, f"That track is not all within one authority of {train.name}.")
    if use.is_authority:
        authority = Authority.objects.get(pk=use.claim_id)
        frame.require_state(authority, [State.IN_EFFECT], rule=rule)
        planning.require_settled(authority)
    return use


def _on_switches(switch_ids: Sequence[int], kinds: Sequence[str]) -> Permit | None:
    return selectors.permits().filter(switch_ids__overlap=switch_ids, kind__in=kinds, ended_at=None).first()
