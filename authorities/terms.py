"""From a draft's names to the rulebook's terms, and from an authority back to a draft."""

from collections.abc import Callable, Sequence
from functools import partial

from authorities import lineage, selectors
from authorities.drafts import AfterArrival, Between, Draft
from authorities.models import Authority
from bulletins import selectors as bulletins
from railroad import selectors as railroad
from rulebook import limits as limit_rules
from rulebook import names, points, releases
from rulebook.errors import BadInput, Refusal, inside
from rulebook.limits import Limit, LimitRequest
from rulebook.restrictions import Form
from rulebook.territory import Subdivision, Switch, Territory
from rulebook.uses import Arrival, Joint, Kind, Range, Speed, Terms


def resolve(territory: Territory, draft: Draft, limits: Sequence[Limit]) -> Terms:
    joint, speeds = [], []
    for index, (name, between) in enumerate(draft.joint_with):
        with inside(f"joint_with[{index}]"):
            party = railroad.holder(name).party
            if names.key(name) == names.key(draft.holder):
                raise BadInput("holder", "An authority is not joint with its own holder.")
            joint.append(Joint(party, _on_the_limits(territory, limits, between, _exclusive)))
    for index, (mph, between) in enumerate(draft.speeds):
        with inside(f"speeds[{index}]"):
            speeds.append(Speed(mph, _on_the_limits(territory, limits, between, _inclusive)))
    arrival = None
    if draft.after_arrival:
        with inside("after_arrival"):
            at = releases.place(territory, limits, draft.after_arrival.at, field="at")[0]
            arrival = Arrival(railroad.holder(draft.after_arrival.train, field="train").party, at)
    permission = draft.out_of_service_permission
    switches = [switch(territory, limits, name, field="may_leave_reversed") for name in draft.may_leave_reversed]
    return Terms(
        joint=tuple(dict.fromkeys(joint)),
        behind=tuple(dict.fromkeys(railroad.holder(name, field="behind").party for name in draft.behind)),
        after_arrival=arrival,
        may_leave_reversed=tuple(dict.fromkeys(each.id for each in switches)),
        speeds=tuple(speeds),
        instructions=draft.instructions,
        out_of_service_permission=(
            railroad.holder(permission, field="out_of_service_permission").party if permission else None
        ),
    )


def switch(territory: Territory, limits: Sequence[Limit], name: str, *, field: str) -> Switch:
    """A switch on the subdivisions of these limits. Of two with one name, the one that the limits touch."""
    ids = dict.fromkeys(limit.span.subdivision_id for limit in limits)
    known = [each for subdivision_id in ids for each in territory.subdivisions[subdivision_id].switches]
    touched = [each for each in known if any(each.touched_by(limit.span) for limit in limits)]
    return names.pick(name, [*touched, *known], what="switch", field=field)


def _exclusive(between: Between, subdivision: Subdivision) -> Range:
    """Read as limits are read."""
    first = points.resolve(subdivision, between.first, field="from")
    last = points.resolve(subdivision, between.last, field="to")
    rising = points.rising(first, last)
    low, high = sorted((first.far(rising).position, last.near(rising).position))
    return Range(subdivision.id, low, high, first.name, last.name)


def _inclusive(between: Between, subdivision: Subdivision) -> Range:
    low, high = limit_rules.extent(subdivision, between.first, between.last)
    return Range(subdivision.id, low, high, subdivision.scale.named(low), subdivision.scale.named(high))


def _on_the_limits(
    territory: Territory, limits: Sequence[Limit], between: Between, read: Callable[[Between, Subdivision], Range]
) -> Range:
    found = limit_rules.on_each(territory, limits, partial(read, between), between.subdivision)
    within = [each for each in found if releases.within([each], limits)]
    if not within:
        raise Refusal("outside_the_limits", "14.2", f"{found[0].first} to {found[0].last} is not on these limits.")
    if len(within) > 1:
        raise BadInput("subdivision", "Those points are on more than one subdivision of the limits. Say which.")
    return within[0]


def restate(territory: Territory, authority: Authority) -> Draft:
    """The draft of a replacement that keeps the authority just as it stands, less what no longer applies."""
    use = authority.use
    limits, terms = use.limits, use.terms

    def between(each: Range) -> Between:
        return Between(each.first, each.last, territory.subdivisions[each.subdivision_id].name)

    ahead = dict.fromkeys([*terms.behind, *(lineage.train_now(each, named_on=authority) for each in terms.behind)])
    # A later listing may be the same train coming back, which behind never covers.
    theirs = (each for each in selectors.uses_of(party.id for party in ahead) if each.proceeds)
    moving = {each.holder for each in theirs if each.is_authority or each.since < authority.pk}
    held = {each.id: each.name for span in use.spans for each in territory.switches_fouled(span)}
    arrival, awaited = terms.after_arrival, authority.waits_on
    requests = [_request(territory, limit, limits) for limit in limit_rules.spoken(limits)]
    return Draft(
        kind=Kind(authority.kind),
        holder=authority.occupant.name,
        limits=tuple(request for request, _ in requests),
        at_last_point=next((at_last_point for _, at_last_point in requests if at_last_point), ""),
        until=authority.until,
        voids=authority.pk,
        joint_with=tuple((j.party.name, between(j.range)) for j in terms.joint if releases.within([j.range], limits)),
        behind=tuple(party.name for party in ahead if party in moving),
        after_arrival=AfterArrival(awaited.name, arrival.at.first) if arrival and awaited else None,
        may_leave_reversed=tuple(held[each] for each in terms.may_leave_reversed if each in held),
        out_of_service_permission=_permission_now(territory, authority),
        speeds=tuple((s.mph, between(s.range)) for s in terms.speeds if releases.within([s.range], limits)),
        instructions=terms.instructions,
    )


def _permission_now(territory: Territory, authority: Authority) -> str:
    """Closed track passes to its new foreman with everyone whom the last one had let onto it."""
    given = authority.use.terms.out_of_service_permission
    for line in bulletins.overlapping(territory, authority.use.spans):
        if (
            line.bulletin.form == Form.OUT_OF_SERVICE
            and line.foreman
            and line.reliefs.filter(outgoing=given.id if given else authority.holder_id)
        ):
            return line.foreman.name
    return given.name if given else ""


def _request(territory: Territory, limit: Limit, limits: Sequence[Limit]) -> tuple[LimitRequest, str]:
    subdivision, track = territory.subdivisions[limit.span.subdivision_id], territory.tracks[limit.span.track_id]
    if limit.control_point:
        whole = len({each.span.track_id for each in limits if each.control_point == limit.control_point}) > 1
        return LimitRequest(
            subdivision.name, "" if whole else track.name, "", "", control_point=limit.control_point
        ), ""
    named = LimitRequest(subdivision.name, track.name, limit.first, limit.last, limit.movement)
    try:
        if limit_rules.resolve_one(territory, named, limit.at_last_point)[0].span == limit.span:
            return named, limit.at_last_point
    except (BadInput, Refusal):
        pass
    # After a roll-up into a station, its name no longer gives these limits. Mileposts always do.
    ends = [subdivision.scale.named(position) for position in (limit.start, limit.end)]
    return LimitRequest(subdivision.name, track.name, ends[0], ends[1], limit.movement), ""
