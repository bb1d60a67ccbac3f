"""What an authority must be in itself, whoever else is on the track."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from rulebook import overlaps, releases
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit
from rulebook.territory import Method, SwitchKind, Territory
from rulebook.uses import Kind, Party, Use

LONGEST = timedelta(days=7)
_METHODS = {
    Kind.TRACK_WARRANT: ({Method.TWC, Method.YARD_LIMITS}, "14.1", "A track warrant applies only in TWC"),
    Kind.TRACK_AND_TIME: ({Method.CTC}, "10.3", "Track and time applies only in CTC"),
    Kind.FOUL_TIME: ({Method.TWC, Method.CTC}, "20.1", "Foul time applies only in TWC and CTC"),
}
_METHOD_NAMES = {Method.YARD_LIMITS: "yard limits", Method.NON_CONTROLLED: "not controlled"}


def check_method(territory: Territory, use: Use, *, blocks_applied: bool) -> None:
    allowed, rule, says = _METHODS[Kind(use.kind)]
    methods = set()
    for span in use.spans:
        for stretch in territory.stretches(span):
            methods.add(stretch.method)
            if stretch.method not in allowed:
                part = span.between(max(span.low, stretch.low), min(span.high, stretch.high))
                method = _METHOD_NAMES.get(stretch.method, stretch.method)
                raise Refusal("wrong_method", rule, f"{says}, and {territory.describe(part)} is {method}.")
    if methods == {Method.YARD_LIMITS}:
        raise Refusal("wrong_method", rule, "These limits are all in yard limits, where a warrant protects nobody.")
    if Method.CTC in methods and not blocks_applied:
        detail = "Confirm that blocks are applied and that the limits are clear of trains not named on the authority."
        raise Refusal("blocks_not_applied", "10.3", detail)


def check_form(use: Use, *, until: datetime | None, now: datetime) -> None:
    """The lines that each kind of authority may and must have."""
    kind, terms = Kind(use.kind), use.terms
    rule = _METHODS[kind][1]
    if until and until <= now:
        raise BadInput("until", "The time limit has already passed.")
    if until and until - now > LONGEST:
        raise BadInput("until", f"A time limit is at most {LONGEST.days} days away.")
    if kind != Kind.FOUL_TIME and any(limit.control_point for limit in use.limits):
        raise Refusal("wrong_form", "20.5", "Only foul time is given for a control point by itself.")
    if kind == Kind.TRACK_WARRANT:
        return
    if use.proceeds or any(limit.at_last_point for limit in use.limits):
        raise Refusal("wrong_form", rule, f"{kind.title_case} is between two points. It has no proceed or last point.")
    if terms.may_leave_reversed:
        raise Refusal("wrong_form", "8.3", "Only a track warrant can allow a switch to be left reversed.")
    if kind == Kind.FOUL_TIME and until is None:
        raise BadInput("until", "Foul time needs a time limit.")
    if kind == Kind.FOUL_TIME and use.holder.is_train:
        raise Refusal("wrong_form", "20.1", "Foul time is for employees, not trains.")
    if kind == Kind.FOUL_TIME and (terms.joint or terms.behind or terms.after_arrival):
        raise Refusal("foul_time_is_exclusive", "20.5", "Foul time is never joint and never behind.")


def check_switch_permissions(territory: Territory, use: Use) -> None:
    for switch in (territory.switches[switch_id] for switch_id in use.terms.may_leave_reversed):
        if not any(switch.fouled_by(span) for span in use.spans):
            raise Refusal("switch_not_held", "8.3", f"{switch.name} is not within the limits.")
        if switch.kind in (SwitchKind.DIAMOND, SwitchKind.DUAL_CONTROL):
            raise Refusal("wrong_switch", "8.3", f"{switch.name} is not a switch that a crew can leave reversed.")
        joint = [span for each in use.terms.joint for zone in switch.zones if (span := each.range.on(zone))]
        if any(switch.fouled_by(span) for span in joint):
            raise Refusal(
                "reversed_in_overlap", "8.3", f"{switch.name} is in joint limits and cannot be left reversed."
            )


def check_behind(territory: Territory, use: Use, trains: Sequence[Use]) -> None:
    """`trains` are the live authorities and CTC listings of those that `use` names."""
    rule = "14.4.1" if use.holder.is_train else "14.5"
    for party in use.terms.behind:
        if not party.is_train or party == use.holder:
            raise Refusal("not_a_train", rule, f"One can only be behind another train, and {party.title} is not one.")
        moving = [train for train in trains if train.holder == party and train.proceeds]
        if not moving:
            raise Refusal("no_proceed", rule, f"{party.title} has no proceed and is not listed in CTC.")
        if use.holder.is_train:
            _check_following(territory, use, moving)


def _check_following(territory: Territory, follower: Use, leaders: Sequence[Use]) -> None:
    if follower.kind != Kind.TRACK_WARRANT or not follower.proceeds:
        raise Refusal("wrong_form", "14.4.1", "A train follows another only on a track warrant to proceed.")
    subdivision = territory.subdivisions[follower.proceeds[0].span.subdivision_id]
    if not subdivision.radio_blocking:
        raise Refusal("no_radio_blocking", "14.4.1", f"Radio blocking is not allowed on {subdivision.name}.")
    if any(follower.holder in leader.terms.behind for leader in leaders):
        detail = f"{leaders[0].holder.title} is itself behind {follower.holder.title}."
        raise Refusal("circular_wait", "14.4.1", detail)
    if not any(overlaps.stops_short_of(follower, leader) for leader in leaders if leader.is_authority):
        detail = overlaps.beyond_the_leader(follower, leaders[0]).detail
        raise Refusal("beyond_the_leader", "14.4.1", f"Both must proceed the same way. {detail}")


def check_after_arrival(
    use: Use, trains: Sequence[Use], *, enabled: bool, stopped: bool, waits: Sequence[tuple[Party, Party]]
) -> None:
    """6.2.1. `waits` pairs each train that is waiting now with the train that it waits on."""
    arrival = use.terms.after_arrival
    if arrival is None:
        return
    at = arrival.at
    if not enabled:
        raise Refusal("after_arrival_off", "6.2.1", "This railroad does not issue after-arrival authority.")
    if not (use.holder.is_train and arrival.train.is_train and use.proceeds) or arrival.train == use.holder:
        raise Refusal("wrong_form", "6.2.1", "After arrival is only for a train's proceed that waits on another train.")
    if not stopped:
        raise Refusal("not_stopped", "6.2.1", f"{use.holder.title} must be reported stopped at {at.first}.")
    first = use.proceeds[0]
    if first.span.subdivision_id != at.subdivision_id or not at.low <= first.start <= at.high:
        raise Refusal("not_at_meeting_point", "6.2.1", f"The proceed must start at the meeting point, {at.first}.")
    arriving = [limit for train in trains if train.holder == arrival.train for limit in train.proceeds]
    if not any(
        limit.rising != first.rising and (there := at.on(limit.span)) and there.touches(limit.span)
        for limit in arriving
    ):
        raise Refusal("no_proceed", "6.2.1", f"{arrival.train.title} has no opposing proceed to {at.first}.")
    awaited = {arrival.train}
    while more := {other for waiting, other in waits if waiting in awaited} - awaited:
        awaited |= more
    if use.holder in awaited:
        raise Refusal("circular_wait", "6.2.1", f"{arrival.train.title} is itself waiting on {use.holder.title}.")


def check_electronic(new: Use, old: Use | None, *, until: datetime | None, will_not_leave: bool) -> None:
    terms = new.terms
    conditions = (until, terms.joint, terms.behind, terms.after_arrival, terms.speeds, terms.instructions)
    restricts = any(conditions) or terms.out_of_service_permission or (old and _narrows(old, new))
    if new.holder.is_train and restricts and not will_not_leave:
        detail = "This restricts the train, so it goes electronically only if the train will not leave without it."
        raise Refusal("restricts_a_train", "14.13", detail)


def _narrows(old: Use, new: Use) -> bool:
    """Whether there is track on which the holder may no longer move, one way or the other."""

    def movable(use: Use, rising: bool) -> list[Limit]:
        return [limit for limit in use.limits if not limit.proceeds or limit.rising == rising]

    return any(releases.dropped(movable(old, rising), movable(new, rising)) for rising in (True, False))
