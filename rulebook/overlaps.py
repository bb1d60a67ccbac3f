"""The exceptions to "one holder at a time", each with its conditions. Each returns or raises a Refusal."""

from rulebook import limits
from rulebook.errors import Refusal
from rulebook.limits import Limit
from rulebook.territory import Span, Territory
from rulebook.uses import Basis, Kind, Meeting, Party, Use


def names_jointly(use: Use, party: Party, meeting: Meeting) -> bool:
    """Whether `use` says that it is joint with `party` over the whole of this overlap."""
    ranges = [joint.range for joint in use.terms.joint if joint.party == party]

    def named(span: Span) -> list[Span]:
        return [covered for each in ranges if (covered := each.on(span))]

    if meeting.switch:
        return any(zone.overlap(covered) for zone in meeting.switch.zones for covered in named(zone))
    return not meeting.span.without(named(meeting.span))


def joint(new: Use, other: Use, meeting: Meeting) -> None:
    """14.4, 14.5 and 10.3.3."""
    rule = general_rule(new, other)
    if meeting.mine.proceeds and meeting.theirs.proceeds:
        raise Refusal("overlap", rule, "Two proceeds cannot be joint: one of them must work between.")
    if not names_jointly(new, other.holder, meeting):
        raise Refusal("overlap", rule, f"The limits joint with {other.holder.title} must cover the whole overlap.")
    if not names_jointly(other, new.holder, meeting):
        detail = f"{other.holder.title} must first acknowledge a replacement that is joint with {new.holder.title}"
        raise Refusal("overlap", rule, f"{detail} over the whole overlap.")


def worker_behind(train: Use, meeting: Meeting, directions: set[bool]) -> None:
    """14.5 and 10.3.2. `directions` are the ways that the train may move on the worker's track."""
    if not meeting.theirs.proceeds or len(directions) > 1:
        detail = f"{train.holder.title} may move both ways there, so nobody can work behind it."
        raise Refusal("overlap", "14.5", detail)


def radio_blocking(territory: Territory, follower: Use, leader: Use, one: Limit, other: Limit, span: Span) -> None:
    """14.4.1, where limits `one` and `other` of the two trains lap at `span`."""
    subdivision = territory.subdivisions[span.subdivision_id]
    if not subdivision.radio_blocking:
        raise Refusal("overlap", "14.4.1", f"Radio blocking is not allowed on {subdivision.name}.")
    same_line = one.span.subdivision_id == other.span.subdivision_id
    if not (one.proceeds and other.proceeds and same_line and one.rising == other.rising):
        raise Refusal("overlap", "14.4.1", "Radio blocking is only for trains that proceed in the same direction.")
    if any(stretch.signaled for stretch in territory.stretches(span)):
        raise Refusal("overlap", "14.4.1", "Radio blocking is only for track without signals.")
    if not stops_short_of(follower, leader):
        raise beyond_the_leader(follower, leader)


def stops_short_of(follower: Use, leader: Use) -> bool:
    """Whether the follower's last point is not beyond the leader's."""
    proceeds = limits.spoken(follower.proceeds)
    return bool(proceeds) and any(
        limit.end >= proceeds[-1].end if limit.rising else limit.end <= proceeds[-1].end
        for limit in same_way(proceeds[-1], leader)
    )


def same_way(limit: Limit, use: Use) -> list[Limit]:
    way = (limit.span.subdivision_id, limit.rising)
    return [each for each in limits.spoken(use.proceeds) if (each.span.subdivision_id, each.rising) == way]


def beyond_the_leader(follower: Use, leader: Use) -> Refusal:
    detail = f"The last point of {follower.holder.title} must not be beyond that of {leader.holder.title}."
    return Refusal("overlap", "14.4.1", detail)


def after_arrival(waiting: Use, arriving: Use, meeting: Meeting) -> None:
    """6.2.1. The lap must be track that the arriving train has left behind when it reaches the meeting point."""
    assert waiting.terms.after_arrival
    at, mine, theirs, span = waiting.terms.after_arrival.at, meeting.mine, meeting.theirs, meeting.span
    same_line = mine.span.subdivision_id == theirs.span.subdivision_id == at.subdivision_id
    if not (mine.proceeds and theirs.proceeds and same_line and mine.rising != theirs.rising):
        raise Refusal("overlap", "6.2.1", "After arrival is only for a proceed against an opposing proceed.")
    # A switch at the meeting point itself is passed on arrival, so only its far side has to be at the point.
    if meeting.switch:
        passed = span.low < at.low if theirs.rising else span.high > at.high
    else:
        passed = span.high <= at.low if theirs.rising else span.low >= at.high
    if not passed:
        raise Refusal("overlap", "6.2.1", f"{arriving.holder.title} still holds that track once it is at {at.first}.")


def kept_by_replacement(replaced: Use, meeting: Meeting) -> bool:
    """Whether a train's new limit is, at this overlap, track that it still holds in the same direction."""
    new = meeting.mine
    same = [old.span for old in replaced.proceeds if new.proceeds and old.rising == new.rising]
    if meeting.switch:
        return any(meeting.switch.fouled_by(span) for span in same if span.track_id == new.span.track_id)
    return not meeting.span.without(same)


def general_rule(one: Use, other: Use) -> str:
    if Kind.TRACK_AND_TIME in (one.kind, other.kind):
        return "10.3.3"
    return "14.4" if one.holder.is_train == other.holder.is_train else "14.5"


RULES = {Basis.BEHIND: "14.5", Basis.RADIO_BLOCKING: "14.4.1", Basis.AFTER_ARRIVAL: "6.2.1"}
