"""What a release, a part release or a replacement gives up, and what its holder must therefore state. It only reads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.db.models import Q, QuerySet

from authorities import lineage, selectors
from authorities.drafts import Between
from authorities.models import Authority, Hazard, SwitchReport
from authorities.overruns import answering_for
from claims import selectors as claims
from rulebook import hand_switches, names, releases, replacements, rollups
from rulebook import limits as limit_rules
from rulebook.errors import Refusal
from rulebook.limits import Limit, Movement
from rulebook.releases import Position
from rulebook.territory import Span, Switch, Territory
from rulebook.uses import Range, Use


@dataclass(frozen=True)
class GivingUp:
    authorities: Sequence[Authority]  # The one that is named, then any whose void it takes along.
    spans: Sequence[Span]
    keeping: Use | None  # What stands afterwards.
    is_replacement: bool = False

    @property
    def uses(self) -> list[Use]:
        return [each.use for each in self.authorities]

    @property
    def limits(self) -> tuple[Limit, ...]:
        return replacements.all_limits(self.uses)


def whole(authority: Authority) -> GivingUp:
    ending = lineage.released_with(authority)
    return GivingUp(ending, limit_rules.spans(replacements.all_limits(each.use for each in ending)), None)


def part(territory: Territory, authority: Authority, where: Between) -> GivingUp:
    use = authority.use
    span, remaining = rollups.release(
        territory, use.limits, track=where.track, first=where.first, last=where.last, subdivision=where.subdivision
    )
    return GivingUp([authority], [span], replace(use, limits=remaining))


def by_replacement(old: Authority, new: Use) -> GivingUp:
    voided = lineage.voided_with(old)
    dropped = releases.dropped(replacements.all_limits(each.use for each in voided), new.limits)
    return GivingUp(voided, dropped, new, is_replacement=True)


def location(territory: Territory, giving: GivingUp, text: str, track: str) -> list[Range]:
    """Where the holder of a replacement is, if it has said or has to, and is on the track."""
    assert giving.keeping
    if not (giving.spans or text):
        return []
    # One that has overrun is given its way back from where it stands.
    standing, holder_id = Hazard.objects.filter(kind=Hazard.Kind.OVERRUN, cleared_at=None), giving.keeping.holder.id
    theirs = [each.pk for each in standing if holder_id in [one.id for one in answering_for(territory, each)]]
    beyond = [
        part
        for _, spans in claims.track_of(theirs).values()
        for span in spans
        for kept in giving.keeping.spans
        if (part := span.overlap(kept))
    ]
    standing_on = tuple(Limit(span, Movement.WORK_BETWEEN, True, "", "") for span in beyond)
    old = replace(giving.uses[0], limits=giving.limits + standing_on)
    return releases.check_location(territory, old, giving.keeping, text, track=track)


def require_sharers_kept(giving: GivingUp) -> None:
    """Judged against what will stand in the end, which for a part release may be a replacement still being read."""
    named, keeping = giving.authorities[0], giving.keeping
    if keeping is None or named.holder.is_train or not giving.spans:
        return
    is_part = not giving.is_replacement
    last = lineage.newest(named) if is_part else named
    keeps = keeping.spans if last == named else last.use.spans
    for each in lineage.voided_with(named):
        inside = each.shares.filter(cleared_at=None).order_by("id").values_list("employee__name", flat=True)
        replacements.check_sharers_kept(keeping.spans if is_part and each == named else each.use.spans, keeps, inside)


def switches_to_report(
    territory: Territory, giving: GivingUp, *, holder_at: Sequence[Range] = (), left_at: str = ""
) -> list[Switch]:
    """Those whose position must be given. `left_at` is where the holder left controlled track (14.3.1)."""
    named, used = giving.authorities[0], []
    if left_at:
        holder_at = where_it_left(territory, giving, left_at)
        there = (names.find(left_at, territory.subdivisions[each.subdivision_id].switches) for each in holder_at)
        used = [switch for switch in there if switch and releases.must_be_reported(territory, switch)]
    exits = releases.exit_switches(territory, giving.limits, giving.spans)
    used += [switch for limit, switch in exits if not releases.short_of_end(holder_at, limit)]
    others = []
    if named.holder.is_train and giving.spans:
        held = selectors.authorities().filter(holder=named.holder, ended_at=None).exclude(ok_at=None)
        others = [each.use for each in held.exclude(pk__in=[each.pk for each in giving.authorities])]
    used += hand_switches.to_report(territory, giving.uses, giving.keeping, others=others, holder_at=holder_at)
    return list(dict.fromkeys(used))


def where_it_left(territory: Territory, giving: GivingUp, left_at: str) -> list[Range]:
    left = releases.place(territory, giving.limits, left_at, field="left_at")
    if not releases.within(left, giving.limits):
        raise Refusal("outside_the_limits", "14.3.1", f"{left[0].first} is not within the limits.")
    return left


def switches_left_open(territory: Territory, giving: GivingUp) -> list[Switch]:
    """Those in the track given up that were reported reversed under this authority, without permission."""
    reports = list(standing_reversals().exclude(authority=None).select_related("authority"))
    ours = lineage.of(giving.authorities[0]) if reports else []
    owed = (
        territory.switches[each.switch_id]
        for each in reports
        if each.authority in ours and each.switch_id not in each.authority.terms["may_leave_reversed"]
    )
    return [each for each in dict.fromkeys(owed) if giving.keeping is None or any(map(each.fouled_by, giving.spans))]


def standing_reversals() -> QuerySet[SwitchReport]:
    """The reports that keep a switch protected. Each stands until its maker, or someone there, restores it."""
    reversed_now = Hazard.objects.filter(kind=Hazard.Kind.SWITCH_REVERSED, cleared_at=None)
    since = Q(pk__in=[])
    for switch_id, reported_at in reversed_now.values_list("switch", "reported_at"):
        since |= Q(switch=switch_id, at__gte=reported_at)
    return SwitchReport.objects.filter(since, position=Position.REVERSED, restored_at=None).order_by("id")
