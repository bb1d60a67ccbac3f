"""Uses of track that are not authorities: train coordination (6.3.1), back-ups (6.6), switch blocking (5.12, 5.13)."""

from collections.abc import Sequence

from rulebook import mileposts, releases
from rulebook.errors import Refusal
from rulebook.limits import Limit
from rulebook.territory import Method, Span, Switch, SwitchKind, Territory
from rulebook.uses import Range, Use

MOST_SHARERS = 4


def check_share(use: Use, sharers: releases.Sharers) -> None:
    if use.holder.is_train:
        raise Refusal("not_a_worker", "21.4.7", "A train's authority is used by train coordination, not by sharing.")
    if use.terms.joint:
        raise Refusal("joint_cannot_be_shared", "21.4.7", "A joint authority cannot be shared.")
    check_room(sharers)


def check_room(sharers: releases.Sharers) -> None:
    if len(sharers.inside) >= MOST_SHARERS:
        detail = f"An employee in charge protects at most {MOST_SHARERS} more work groups."
        raise Refusal("too_many_sharers", "21.4.7", detail)


def check_groups(in_charge: str, groups: int) -> None:
    """`groups` is how many there would be, over every authority and Form B of this employee."""
    if groups > MOST_SHARERS:
        detail = f"{in_charge} would protect {groups} more work groups in all. The most is {MOST_SHARERS}."
        raise Refusal("too_many_sharers", "21.4.7", detail)


def _covering(train: Use, span: Span, rule: str) -> list[Limit]:
    if span.without(train.spans):
        raise Refusal("not_held", rule, f"That track is not all within the limits of {train.holder.title}.")
    return [limit for limit in train.limits if limit.span.overlap(span)]


def check_coordination(
    territory: Territory, train: Use, span: Span, train_at: Range, *, stopped_in_view: bool, within_one_block: bool
) -> None:
    if not train.holder.is_train:
        raise Refusal("not_a_train", "6.3.1", "Train coordination uses a train's authority. A worker's is shared.")
    if not stopped_in_view:
        raise Refusal("not_stopped", "6.3.1", f"{train.holder.title} must be stopped and in view.")
    if train.terms.joint:
        raise Refusal("joint_cannot_be_shared", "6.3.1", "The train's authority is joint.")
    covering = _covering(train, span, "6.3.1")
    if not releases.within([train_at], train.limits):
        raise Refusal("holder_outside_limits", "6.3.1", f"{train_at.first} is not within the train's limits.")
    for limit in (each for each in covering if each.proceeds):
        # A station is a stretch of track, so the train may be anywhere along it: the worse end counts each time.
        head, tail = (train_at.high, train_at.low) if limit.rising else (train_at.low, train_at.high)
        ahead = span.low >= head if limit.rising else span.high <= head
        if train_at.subdivision_id != span.subdivision_id or not ahead:
            raise Refusal("behind_the_train", "6.3.1", "Working limits must be ahead of a train that proceeds.")
        reach = span.between(*sorted((tail, span.high if limit.rising else span.low)))
        if entrances := territory.switches_fouled(reach):
            detail = f"Another train could enter at {entrances[0].name}, between the train and the end of the limits."
            raise Refusal("past_an_entrance", "6.3.1", detail)
        if not within_one_block and any(stretch.signaled for stretch in territory.stretches(reach)):
            raise Refusal("beyond_one_block", "6.3.1", "Confirm that the limits are at most one block ahead.")


def check_back_up(
    territory: Territory, train: Use, move: Limit, *, train_length_feet: int, crossings_protected: bool
) -> None:
    """The conditions of 6.6 that the territory can answer. Other holders and bulletins are checked as conflicts."""
    span, subdivision = move.span, territory.subdivisions[move.span.subdivision_id]
    if not train.holder.is_train:
        raise Refusal("not_a_train", "6.6", "Only a train backs up to pick up a crew member.")
    if any(limit.proceeds and limit.rising == move.rising for limit in _covering(train, span, "6.6")):
        raise Refusal("not_a_back_up", "6.6", "That is the way that the train is already authorized to go.")
    if (distance := mileposts.feet(span.high - span.low)) > train_length_feet:
        raise Refusal("longer_than_the_train", "6.6", f"The move is {distance} feet, more than the train's length.")
    if any(stretch.method == Method.YARD_LIMITS for stretch in territory.stretches(span)):
        raise Refusal("barred_place", "6.6", "A back-up must not be made into or within yard limits.")
    for switch in territory.switches_fouled(span):
        if switch.kind in (SwitchKind.DIAMOND, SwitchKind.DUAL_CONTROL) or switch.control_point:
            raise Refusal("barred_place", "6.6", f"A back-up must not be made into or within {switch.name}.")
    for crossing in subdivision.crossings:
        if span.low <= crossing.position <= span.high and not crossings_protected:
            detail = f"The move fouls {crossing.name}. Confirm that it will be protected under Rule 6.32.1."
            raise Refusal("crossing_not_protected", "6.6", detail)


def switches_to_block(territory: Territory, span: Span, *, rule: str) -> list[Switch]:
    """The dual-control switches that give direct access to a stretch: the nearest at each end, and any inside it."""
    subdivision = territory.subdivisions[span.subdivision_id]
    remote = [each for each in subdivision.switches if each.kind == SwitchKind.DUAL_CONTROL]
    zones: Sequence[tuple[Span, Switch]] = sorted(
        ((leg.zone, switch) for switch in remote if (leg := switch.leg_on(span.track_id))), key=lambda pair: pair[0]
    )
    below = [switch for zone, switch in zones if zone.high <= span.low][-1:]
    above = [switch for zone, switch in zones if zone.low >= span.high][:1]
    found = [*below, *(switch for zone, switch in zones if zone.overlap(span)), *above]
    in_ctc = any(stretch.method == Method.CTC for stretch in territory.stretches(span))
    if not any(in_ctc or switch.touched_by(span) for switch in found):
        detail = f"No dual-control switch gives access to {territory.describe(span)}: the workmen lock it themselves."
        raise Refusal("no_remote_switch", rule, detail)
    return found
