from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime

from django.db.models import Prefetch, Q, QuerySet

from authorities.models import HALF_ISSUED, Authority, Hazard, Note, Permit, Share, State, SwitchReport
from claims import selectors as claims
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from rulebook import blocking
from rulebook.releases import Sharers
from rulebook.territory import Span, Territory
from rulebook.uses import Kind, Party, Use


def authorities() -> QuerySet[Authority]:
    return Authority.objects.select_related("holder__employee")


def permits() -> QuerySet[Permit]:
    return Permit.objects.select_related("holder__employee", "granted_by")


def hazards() -> QuerySet[Hazard]:
    return Hazard.objects.select_related("subdivision", "switch", "reported_by__employee")


def switch_reports(day: date | None) -> QuerySet[SwitchReport]:
    found = SwitchReport.objects.select_related("subdivision", "reported_by__employee", "recorded_by", "authority")
    return found.filter(day=day) if day else found


def with_details(found: QuerySet[Authority], *, at: datetime | None = None) -> QuerySet[Authority]:
    """Everything that an authority's record shows, in a fixed number of queries. With `at`, its holds as they stood."""
    return found.select_related("claim", "issued_by", "waits_on", "replaces", "release_code").prefetch_related(
        claims.with_pieces(at),
        Prefetch("shares", Share.objects.select_related("employee").order_by("id"), to_attr="shown_shares"),
        Prefetch("notes", Note.objects.select_related("other").order_by("id"), to_attr="shown_notes"),
    )


def as_just_issued(authority: Authority) -> Authority:
    """The same details without a query, for the very object that was issued: nothing can be attached to it yet."""
    vars(authority).update(shown_shares=[], shown_notes=[])
    authority._state.fields_cache["release_code"] = None
    return authority


def visible_to(user: Employee) -> QuerySet[Authority]:
    return concerning(user) if user.role == Employee.Role.EMPLOYEE else authorities()


def permits_visible_to(user: Employee) -> QuerySet[Permit]:
    if user.role != Employee.Role.EMPLOYEE:
        return permits()
    mine = railroad.holders_for(user)
    return permits().filter(Q(holder__in=mine) | Q(now_with__in=mine))


def matching(rows: QuerySet[Authority], search: str) -> QuerySet[Authority]:
    """Those with this number, or whose holder has it in their name."""
    if not search:
        return rows
    named = railroad.holders().filter(Q(name__icontains=search) | Q(employee__name__icontains=search))
    wanted = Q(holder__in=list(named.values_list("id", flat=True)))
    return rows.filter(wanted | Q(number=int(search)) if search.isdecimal() and len(search) < 10 else wanted)


def concerning(user: Employee) -> QuerySet[Authority]:
    """Their own, their train's, those they share, and one that is to relieve them."""
    # The ids are read first. Given subqueries under an OR, PostgreSQL reads every authority ever issued.
    mine = list(railroad.holders_for(user).values_list("id", flat=True))
    carried = Authority.objects.filter(now_with__in=mine, ended_at=None).values_list("pk", flat=True)
    others = Share.objects.filter(employee=user).values_list("authority", flat=True).union(_reliefs_of(mine), carried)
    return authorities().filter(Q(holder__in=mine) | Q(pk__in=list(others)))


def reliefs_of(user: Employee) -> list[int]:
    """The ids of the authorities that relieve this person, or were to."""
    return list(_reliefs_of(railroad.holders_for(user)))


def _reliefs_of(holders: Iterable[int] | QuerySet[Holder]) -> "QuerySet[Authority, int]":
    return Authority.objects.filter(is_relief=True, replaces__holder__in=holders).values_list("pk", flat=True)


def crewed_by(user: Employee, *, since: datetime) -> list[int]:
    """The ids of the authorities of this person's trains, but for those that ended before `since`."""
    trains = user.posts.filter(ended_at=None).values("train")
    found = Authority.objects.filter(Q(ended_at=None) | Q(ended_at__gte=since), holder__in=trains)
    carried = Authority.objects.filter(ended_at=None, now_with__in=trains)  # Still under an old engine number.
    return list(found.values_list("pk", flat=True).union(carried.values_list("pk", flat=True)))


def uses_near(territory: Territory, spans: Sequence[Span]) -> list[Use]:
    return uses_among(claims.near(territory, spans))


def uses_among(near: Iterable[claims.Near]) -> list[Use]:
    """Those that hold some of the track asked about, with whom each follows."""
    kinds = {each.claim_id: each.kind for each in near if each.overlaps and each.use in claims.HELD}
    if not kinds:
        return []
    owners: list[Authority | Permit] = list(authorities().filter(pk__in=kinds))
    if any(kind not in tuple(Kind) for kind in kinds.values()):
        owners += permits().filter(pk__in=kinds)
    follows = claims.followed_by(kinds)
    return [replace(owner.use, follows=follows[owner.pk]) for owner in sorted(owners, key=lambda owner: owner.pk)]


def uses_of(holder_ids: Iterable[int]) -> list[Use]:
    """The live authorities and CTC listings of these holders, anywhere."""
    theirs = live_and_held_by(list(holder_ids))
    listings = permits().filter(theirs, kind=Permit.Kind.CTC_LISTING)
    return [each.use for each in authorities().filter(theirs)] + [each.use for each in listings]


def live_and_held_by(holder_ids: Collection[int]) -> Q:
    """For authorities or permits. One that is still in an old engine number is held by the train's new one."""
    return Q(ended_at=None) & (Q(holder__in=holder_ids, now_with=None) | Q(now_with__in=holder_ids))


def blocked(territory: Territory, spans: Sequence[Span]) -> list[tuple[Use, Span]]:
    """Each live blocking that may shut one of these tracks, with all the track behind its switches."""
    remote = [switch.id for span in spans for switch in blocking.could_shut(territory, span)]
    found = permits().filter(ended_at=None, kind__in=blocking.RULES, switch_ids__overlap=remote) if remote else []
    return [
        (each.use, blocking.enclosed(each.use.spans[0], [territory.switches[id] for id in each.switch_ids]))
        for each in found
    ]


def waits() -> list[tuple[Party, Party]]:
    waiting = authorities().filter(ended_at=None, waits_on__isnull=False).select_related("waits_on")
    return [(each.holder.party, each.waits_on.party) for each in waiting if each.waits_on]


def pending_replacement(authority: Authority) -> Authority | None:
    return authority.replacements.filter(state__in=HALF_ISSUED).first()


def awaiting_hand_over() -> QuerySet[Authority]:
    """Reliefs that the outgoing holder has yet to acknowledge."""
    waiting = authorities().filter(is_relief=True, ended_at=None, handed_over_at=None, replaces__ended_at=None)
    return waiting.select_related("replaces").order_by("number")


def shares_under(authority: Authority) -> QuerySet[Share]:
    """Its own, and groups still inside what it is replacing: they were briefed on it, and from its OK may use it."""
    replaced, newer = [], authority
    while newer.state == State.OK_GIVEN and (older := newer.replaces) and not older.ended_at:
        replaced.append(newer := older)
    return Share.objects.filter(Q(authority=authority) | Q(authority__in=replaced, cleared_at=None))


def sharers(authority: Authority) -> Sharers:
    shares = shares_under(authority).order_by("id").values_list("employee__name", "cleared_at")
    return Sharers(
        inside=tuple(name for name, cleared in shares if not cleared),
        cleared=tuple(name for name, cleared in shares if cleared),
    )


def coordinations(claim_id: int) -> QuerySet[Permit]:
    return permits().filter(under=claim_id, kind=Permit.Kind.COORDINATION, ended_at=None)
