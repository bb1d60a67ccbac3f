"""Everything that is checked before an authority is issued. It writes nothing, so the desk can ask as one types."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial

from authorities import giving_up, paper_reading, replacing, selectors, terms
from authorities.drafts import Draft
from authorities.models import AFTER_OK, Authority, Hazard
from authorities.overruns import check_overrun
from bulletins import selectors as bulletins
from bulletins.models import Line
from claims import selectors as claims
from occupants.scene import Scene
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Holder
from rulebook import blocking, conflicts, grants, limits, names, replacements, restrictions, wording
from rulebook.conflicts import Allowed
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Span, Territory
from rulebook.uses import Basis, Use
from rulebook.wording import Box, Item


@dataclass(frozen=True)
class Plan:
    holder: Holder
    use: Use
    replaces: Authority | None
    dropped: list[Span]
    allowed: list[Allowed]
    bulletin_lines: list[Line]
    items: list[Item]  # The lines that come from other records.
    breaches: Sequence[Refusal] = ()  # Of one given on paper: what would have refused it.


def resolve(territory: Territory, draft: Draft, holder: Holder | None = None) -> tuple[Holder, Use]:
    holder = holder or railroad.holder(draft.holder)
    resolved = limits.resolve(territory, draft.limits, draft.at_last_point)
    use = Use(0, draft.kind, draft.kind.title_case, holder.party, resolved, terms.resolve(territory, draft, resolved))
    return holder, use


def replaced_by(draft: Draft) -> Authority | None:
    if draft.voids is None:
        return None
    found = selectors.authorities().filter(pk=draft.voids).first()
    if found is None:
        raise BadInput("voids", f"There is no authority with id {draft.voids}.")
    return found


def plan(
    territory: Territory,
    draft: Draft,
    *,
    now: datetime,
    relief: bool = False,
    supposing: Mapping[int, Use] | None = None,
    holder: Holder | None = None,
) -> Plan:
    """`supposing` puts other uses in place of live ones, to ask what would be lawful once they were replaced.

    `holder` is the draft's, from a caller that has read it already.
    """
    holder, use = resolve(territory, draft, holder)
    zone = territory.subdivisions[use.limits[0].span.subdivision_id].time_zone
    old = replaced_by(draft)
    # A holder who cannot answer is often overdue. The relief takes over that time limit as it stands.
    is_same_limit = relief and old is not None and draft.until == old.until
    checked = replace(draft, until=now + timedelta(minutes=1)) if draft.until and is_same_limit else draft
    for check in _checks(territory, checked, use, now):
        check()
    # Two who are joint and both suspended could otherwise never be relieved, since each must first name the relief.
    if not (holder.employee and holder.employee.suspended_at and old and not relief and _is_no_more(old, use, draft)):
        people.require_qualified(holder, zone=zone)
    if old:
        check_replaceable(old, use, relief=relief)
    _check_named_trains(territory, draft, use)

    before = old.use if old else None
    near = claims.near(territory, use.spans)
    others = selectors.uses_among(near + (claims.near(territory, before.spans) if before else []))
    live = [(supposing or {}).get(each.claim_id, each) for each in others]
    relieving = replacing.relieved_claims(old, live, relief=relief) if old else []
    # What an unfinished relief has left overlapping passes to no third holder.
    bases = [Basis.LAP] if relief else [Basis.LAP, Basis.RELIEF]
    lapping = claims.lapped_with(old.pk, bases) if old and len(live) > 1 else None
    allowed = conflicts.check(territory, use, live, replaces=before, relieving=relieving, lapping=lapping)
    dropped = list(giving_up.by_replacement(old, use).spans) if old else []
    if dropped and relief:
        lost = names.listed(map(territory.describe, dropped))
        raise Refusal("relief_drops_track", "6.3", f"A relief would give up {lost}. Replace the authority first.")
    if draft.electronic:
        grants.check_electronic(use, before, until=draft.until, will_not_leave=draft.will_not_leave)

    lines, items = _in_force(territory, use, near, now)
    items += _closed_track(territory, use, near, lines, now, draft.until, before)
    items += wording.followers(allowed)
    if old:
        items += replacing.items(territory, old, use, relief=relief, now=now, zone=zone)
    return Plan(holder, use, old, dropped, allowed, lines, items)


def as_given(territory: Territory, draft: Draft, *, at: datetime, relieves: Authority | None = None) -> Plan:
    """One that was given on paper `at` that time. It is a fact: each rule that it broke is noted, not enforced.

    Nobody knows what else was written on the paper. Nothing is listed, and so the holder is told of each thing.
    """
    holder, use, flaws = paper_reading.resolve(territory, draft)
    live, allowed = selectors.uses_near(territory, use.spans), []
    if relieves:
        ids = replacing.relieved_claims(relieves, live, relief=not replacements.gained(relieves.use, use))
        allowed = conflicts.check(territory, use, [each for each in live if each.claim_id in ids], relieving=ids)
        # Whoever follows the one relieved follows its relief.
        live = [replace(each, holder=use.holder) if each.claim_id in ids else each for each in live]
    allowed += conflicts.as_found(territory, use, live)
    zone = territory.subdivisions[use.limits[0].span.subdivision_id].time_zone
    qualified = partial(people.require_qualified, holder, zone=zone, at=at)
    flaws += paper_reading.noted(*_checks(territory, draft, use, at), qualified)
    return Plan(holder, use, None, [], allowed, [], [], flaws)


def _is_no_more(old: Authority, use: Use, draft: Draft) -> bool:
    is_no_longer = old.until is None or (draft.until is not None and draft.until <= old.until)
    return is_no_longer and not replacements.gained(old.use, use)


def _checks(territory: Territory, draft: Draft, use: Use, now: datetime) -> list[Callable[[], object]]:
    return [
        partial(grants.check_form, use, until=draft.until, now=now),
        partial(grants.check_method, territory, use, blocks_applied=draft.blocks_applied),
        partial(grants.check_switch_permissions, territory, use),
    ]


def check_replaceable(old: Authority, new: Use, *, relief: bool) -> None:
    if not relief and old.occupant.party != new.holder:
        raise Refusal(
            "not_the_holder", "14.11", f"{old.title} belongs to {old.occupant.title}, not {new.holder.title}."
        )
    if old.state not in AFTER_OK:
        advice = "has ended" if old.ended_at else "has not been given its OK. Cancel it and issue another"
        raise Refusal("wrong_state", "14.11", f"{old.title} {advice}.")
    require_settled(old)
    if working := selectors.coordinations(old.pk).first():
        detail = f"{working.holder.title} has working limits under {old.title.lower()} and must release them first."
        raise Refusal("coordination_in_effect", "6.3.1", detail)
    if new.terms.joint and (inside := selectors.sharers(old).inside):
        raise Refusal(
            "shared_cannot_be_joint", "21.4.7", f"It cannot be made joint while shared by {names.listed(inside)}."
        )


def require_settled(authority: Authority) -> None:
    if pending := selectors.pending_replacement(authority):
        detail = f"{pending.title} is already replacing {authority.title.lower()}. Finish or cancel that first."
        raise Refusal("replacement_pending", "14.11", detail)


def _check_named_trains(territory: Territory, draft: Draft, use: Use) -> None:
    arrival = use.terms.after_arrival
    named = [*use.terms.behind, *([arrival.train] if arrival else [])]
    if not named:
        return
    trains = selectors.uses_of(party.id for party in named)
    grants.check_behind(territory, use, trains)
    if draft.after_arrival:
        enabled, stopped = railroad.settings().after_arrival, draft.after_arrival.stopped
        grants.check_after_arrival(use, trains, enabled=enabled, stopped=stopped, waits=selectors.waits())


def _in_force(territory: Territory, use: Use, near: list[claims.Near], now: datetime) -> tuple[list[Line], list[Item]]:
    """What the holder needs to know of its track, as the bulletin lines to list and the lines to write."""
    if not (touched := [each.claim_id for each in near if each.use in claims.RESTRICTED]):
        return [], []
    found = sorted(Scene(territory, now).add(touched).conditions, key=lambda each: (each.danger, each.claim_id))
    items = list(
        dict.fromkeys(each.line for each in found if each.line and (use.holder.is_train or not each.trains_only))
    )
    lines = list(bulletins.lines().filter(claim__in=[each.claim_id for each in found if each.bulletin_id]))
    if lines:
        listed = names.listed(f"{line.bulletin_id} line {line.number}" for line in lines)
        items.append(Item(Box.BULLETINS, "bulletins", f"Track bulletins in effect: {listed}."))
    return lines, items


def _closed_track(
    territory: Territory,
    use: Use,
    near: list[claims.Near],
    lines: list[Line],
    now: datetime,
    until: datetime | None,
    replaces: Use | None,
) -> list[Item]:
    """The few restrictions that refuse an authority outright, and what it says where its holder is let in."""
    lapped = {each.claim_id for each in near if each.overlaps and each.use in claims.RESTRICTED}
    overruns = [each.claim_id for each in near if each.claim_id in lapped and each.kind == Hazard.Kind.OVERRUN]
    if overruns and replaces:
        # Whoever is there already may be given more time or a relief. It is new track that is refused.
        gained = replacements.gained(replaces, use)
        overruns = [
            each.claim_id for each in claims.near(territory, gained) if each.overlaps and each.claim_id in overruns
        ]
    for hazard in selectors.hazards().filter(pk__in=overruns).order_by("pk"):
        check_overrun(territory, use, hazard)
    # A relief goes where its holder went. That holder's blocking is passed on next.
    blocked = [
        each for each in selectors.blocked(territory, use.spans) if not replaces or each[0].holder != replaces.holder
    ]
    blocking.check_authority(territory, use, blocked)
    items = []
    over = [line.restriction for line in lines if line.claim_id in lapped]
    for closed in restrictions.check_authority(use, over, now=now, until=until, replaces=replaces):
        assert closed.foreman
        text = f"Track is out of service {closed.where}. Move there at restricted speed"
        directed = "" if closed.foreman == use.holder else f", and only as {closed.foreman.title} directs"
        items.append(Item(Box.OTHER, "out_of_service", f"{text}{directed}."))
    return items


def lines_of(
    territory: Territory, planned: Plan, *, title: str, until: datetime | None, now: datetime
) -> list[wording.Line]:
    return wording.lines(territory, replace(planned.use, title=title), until=until, now=now, more=planned.items)
