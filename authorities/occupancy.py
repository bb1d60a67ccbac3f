"""Authorities and permits as people on the track, and hazards and terms as things in force on it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet

from authorities import lineage, overruns, selectors, stored
from authorities.models import AFTER_OK, Authority, Hazard, Note, Permit, Share, State
from bulletins.occupancy import listed_as
from occupants import places
from occupants.scene import Scene, Track, finds_claims, heard_from_afar, reads
from rulebook import need_to_know
from rulebook.limits import Limit
from rulebook.names import listed
from rulebook.need_to_know import Condition, Danger, Presence, Reading, Role, Word
from rulebook.territory import Span
from rulebook.uses import Basis, Kind, Party, Terms
from rulebook.wording import Box, Item

_DANGERS: dict[str, Danger] = {
    Hazard.Kind.OVERRUN: Danger.EMERGENCY,
    Hazard.Kind.EMERGENCY: Danger.EMERGENCY,
    Hazard.Kind.EQUIPMENT_LEFT: Danger.OCCUPIED,
}
heard_from_afar(Hazard.Kind.OVERRUN, Hazard.Kind.EMERGENCY)


@finds_claims
def _claims_of(holder_ids: Collection[int]) -> Iterator[QuerySet[Any, Any]]:
    theirs = selectors.live_and_held_by(holder_ids)
    yield Authority.objects.filter(theirs).values_list("pk")
    yield Permit.objects.filter(theirs).values_list("pk")
    yield Hazard.objects.filter(kind=Hazard.Kind.OVERRUN, cleared_at=None).values_list("pk")
    shared = Share.objects.filter(cleared_at=None, employee__holder__in=holder_ids)
    yield shared.values_list("authority")
    yield shared.filter(authority__replacements__state=State.OK_GIVEN).values_list("authority__replacements")


@places.knows_what_was_held
def _on_paper(holder_id: int, at: datetime) -> Iterator[Span]:
    """A paper authority takes its track when it is entered, which is long after its holder had it."""
    still_held = Q(paper_released_at__gte=at) | Q(paper_released_at=None) & (Q(ended_at=None) | Q(ended_at__gte=at))
    given = Authority.objects.filter(still_held, holder=holder_id, paper_number__isnull=False, ok_at__lte=at)
    for limits in given.filter(issued_at__gte=at).values_list("issued_limits", flat=True):
        yield from (limit.span for limit in stored.load_limits(limits))


@reads(*Kind)
def _authorities(scene: Scene, track: Track) -> Iterator[Presence | Condition]:
    found = list(
        selectors.authorities().filter(pk__in=track).select_related("replaces__holder__employee").defer("issued_limits")
    )
    under: dict[int, list[Presence]] = {}
    following = [each.pk for each in found if each.terms["behind"]]
    passages = list(Note.objects.filter(authority__in=following, kind=Note.Kind.PASSAGE))
    changes = lineage.EngineChanges(since=min(track))
    for authority in found:
        terms = stored.load_terms(authority.terms)
        presence = _holder(authority, terms, track[authority.pk], changes, scene.now)
        seen = {each.other_id for each in passages if each.authority_id == authority.pk}
        seen |= {terms.after_arrival.train.id} if terms.after_arrival and not authority.waits_on_id else set()
        presence = replace(presence, has_seen=frozenset(seen))
        yield presence
        yield from _terms(authority, terms, presence.spans)
        if not authority.holder.is_train:
            under.setdefault(authority.pk, []).append(presence)
            # Sharers were briefed on a replacement, and may use it from its OK.
            if authority.replaces_id and authority.state == State.OK_GIVEN:
                under.setdefault(authority.replaces_id, []).append(presence)
    inside = Share.objects.filter(Q(authority__in=under), cleared_at=None).select_related("employee__holder")
    for share in inside:
        party = share.employee.holder.party
        for presence in under[share.authority_id]:
            if party != presence.party:
                yield replace(presence, party=party, role=Role.SHARER, since=share.joined_at, says=frozenset())


def _holder(
    authority: Authority, terms: Terms, spans: tuple[Span, ...], changes: lineage.EngineChanges, now: datetime
) -> Presence:
    party = authority.occupant.party

    def id_now(named: Party) -> int:
        return changes.now(named, named_on=authority.pk).id

    joint_on: dict[int, list[Span]] = defaultdict(list)
    for joint in terms.joint:
        ranges = filter(None, map(joint.range.on, spans))
        joint_on[id_now(joint.party)] += filter(None, (span.overlap(each) for each in ranges for span in spans))
    names = dict.fromkeys(joint_on, Basis.JOINT)
    names |= dict.fromkeys(map(id_now, terms.behind), Basis.RADIO_BLOCKING if party.is_train else Basis.BEHIND)
    if terms.after_arrival:
        names[id_now(terms.after_arrival.train)] = Basis.AFTER_ARRIVAL
    relieved = [each for each in _taking_over(authority, now) if each.holder_id != party.id]
    names |= {each.holder_id: Basis.RELIEF for each in relieved if each != authority and not each.ended_at}
    says = [line["text"] for line in authority.lines]
    says += [listed_as(line["bulletin"], line["line"], line["text"]) for line in authority.bulletin_lines]
    read_at = authority.repeated_at or authority.acknowledged_at
    return Presence(
        party=party,
        role=Role.HOLDER,
        claim_id=authority.pk,
        subject=authority.subject,
        title=authority.title,
        summary=authority.summary,
        spans=spans,
        since=authority.issued_at,
        in_charge=party,
        authority_id=authority.pk,
        may_occupy=authority.state in AFTER_OK,
        says=frozenset([*says, *map(need_to_know.naming, names)]),
        read=Reading(read_at, authority.acknowledged_by_id or authority.issued_by_id) if read_at else None,
        names=names,
        joint_on=joint_on,
        waits_on=authority.waits_on_id,
        formerly=tuple(dict.fromkeys(each.holder.party for each in relieved)),
        one_way=_one_way(stored.load_limits(authority.limits)) if party.is_train else (),
    )


def _taking_over(authority: Authority, now: datetime) -> Iterator[Authority]:
    """Itself, and those that it is to void or has voided this moment."""
    yield authority
    while (older := authority.replaces) and older.ended_at in (None, now):
        yield (authority := older)


def _one_way(limits: Sequence[Limit]) -> tuple[tuple[Span, bool], ...]:
    either = [limit.span for limit in limits if not limit.proceeds]
    ways = {(span, limit.rising) for limit in limits if limit.proceeds for span in limit.span.without(either)}
    return tuple(
        (part, rising) for span, rising in ways for part in span.without(s for s, way in ways if way != rising)
    )


def _terms(authority: Authority, terms: Terms, spans: tuple[Span, ...]) -> Iterator[Condition]:
    """A speed or an instruction on an authority is protection, so a new crew or a sharer is given it too."""
    written = {line["key"]: line["text"] for line in authority.lines}
    stated: list[tuple[str, Danger, int, list[Span | None]]] = [
        (
            f"speed_{number}",
            Danger.SPEED if speed.mph else Danger.STOP,
            speed.mph,
            [speed.range.on(span) for span in spans],
        )
        for number, speed in enumerate(terms.speeds, 1)
    ]
    stated += [
        (f"instruction_{number + 1}", Danger.INFORMATION, 0, list(spans)) for number in range(len(terms.instructions))
    ]
    for key, danger, rank, where in stated:
        yield Condition(
            key=f"{authority.subject}:{key}",
            claim_id=authority.pk,
            subject=authority.subject,
            kind=key.partition("_")[0],
            text=f"{authority.title}: {written[key]}",
            danger=danger,
            spans=tuple(filter(None, where)),
            rank=rank,
            said_as=written[key],
            own_claim_only=True,
        )


@reads(*Permit.Kind.values)
def _permits(scene: Scene, track: Track) -> Iterator[Presence | Condition]:
    for permit in selectors.permits().filter(pk__in=track).select_related("under"):
        party, train_id = permit.occupant.party, permit.under.holder_id if permit.under else None
        names = {train_id: Basis.COORDINATION} if train_id and permit.kind == Permit.Kind.COORDINATION else {}
        yield Presence(
            party=party,
            role=Role.LISTED if permit.kind == Permit.Kind.CTC_LISTING else Role.PERMIT,
            claim_id=permit.pk,
            subject=permit.subject,
            title=permit.title,
            summary=permit.text,
            spans=track[permit.pk],
            since=permit.granted_at,
            in_charge=party,
            says=frozenset(map(need_to_know.naming, names)),
            read=Reading(permit.granted_at, permit.granted_by_id),
            names=names,
            continues=permit.use.continues,
            holds_track=permit.kind != Permit.Kind.HAND_OPERATION,
            formerly=(permit.holder.party,) if permit.now_with_id else (),
        )
        if permit.kind == Permit.Kind.HAND_OPERATION:
            yield _written(permit, Danger.STOP, track[permit.pk], Box.SWITCHES)


@reads(*Hazard.Kind.values)
def _hazards(scene: Scene, track: Track) -> Iterator[Presence | Condition]:
    for hazard in Hazard.objects.filter(pk__in=track):
        if hazard.kind == Hazard.Kind.OVERRUN:
            yield from _overrunning(scene, hazard, track[hazard.pk])
        danger = _DANGERS.get(hazard.kind, Danger.STOP)
        yield replace(
            _written(hazard, danger, track[hazard.pk], Box.SWITCHES if hazard.switch_id else Box.OTHER),
            known_to=frozenset([hazard.reported_by_id]),
            also_for=frozenset(hazard.alarmed),
            trains_only=hazard.kind == Hazard.Kind.SWITCH_HANDLED,
            # Those who stopped for an emergency are waiting to hear.
            ending=Word("all_clear", f"This no longer applies: {hazard.text}") if danger == Danger.EMERGENCY else None,
        )


def _overrunning(scene: Scene, overrun: Hazard, spans: tuple[Span, ...]) -> Iterator[Presence]:
    where = listed(map(scene.territory.describe, spans))
    for party in (each.party for each in overruns.answering_for(scene.territory, overrun)):
        about = (overrun.pk, overrun.subject, "Overrun", where)
        yield Presence(party, Role.OVERRUN, *about, spans, overrun.reported_at, party, may_occupy=False)


def _written(record: Hazard | Permit, danger: Danger, spans: tuple[Span, ...], box: Box) -> Condition:
    """One that is a line of its own on every later authority."""
    kind, text, subject = record.kind, record.text, record.subject
    return Condition(subject, record.pk, subject, kind, text, danger, spans, said_as=text, line=Item(box, kind, text))
