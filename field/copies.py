"""Everything that one person's device keeps, to be read with no signal (49 CFR 214.322)."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import Case, Max, Q, QuerySet, When

from audit import clock
from audit import selectors as journal
from authorities import prompts, whom_to_ring
from authorities import selectors as authorities
from authorities.api.records import AuthorityRecord, PermitRecord
from authorities.models import Authority, Hazard
from bulletins import selectors as bulletins
from bulletins.models import BulletinOrder, FormBRequest, Line, LineShare
from field import selectors
from field.models import Device
from gateway import field_work
from notices import selectors as notices
from notices.models import OPEN
from occupants import selectors as occupants
from occupants.models import LIVE
from railroad import selectors as railroad
from railroad import territory as stored
from railroad.models import Employee, Holder
from rulebook import devices, names
from rulebook.territory import Territory

Data = dict[str, Any]


def copy_for(user: Employee, device: Device | None, *, subdivision: str = "") -> Data:
    """The cursor is read first, so a change during the reading shows in the feed as still to be fetched."""
    cursor, now, territory = journal.cursor(), clock.now(), stored.current()
    since, mine = now - devices.KEPT, list(railroad.holders_for(user).select_related("employee").order_by("id"))
    recent = authorities.concerning(user).filter(Q(ended_at=None) | Q(ended_at__gte=since))
    held = list(authorities.with_details(recent).order_by("-number"))
    permits = list(
        authorities.permits().filter(authorities.live_and_held_by([each.id for each in mine])).order_by("pk")
    )
    latest = BulletinOrder.objects.filter(holder__in=mine).values("holder").annotate(last=Max("id")).values("last")
    orders = list(BulletinOrder.objects.filter(id__in=latest).select_related("holder").order_by("id"))
    named = [subdivision, *(leg["subdivision"] for order in orders for leg in order.route)]
    around = {found.id for name in named if (found := names.find(name, territory.subdivisions.values()))}
    around.update(*(each.subdivision_ids for each in held), *(each.subdivision_ids for each in permits))
    needs = occupants.with_people(occupants.needs().filter(LIVE, holder__in=mine))
    around.update(each.subdivision_id for each in needs)
    untold = list(notices.notices().filter(OPEN, holder__in=mine))
    dangers = {each.notice_id: (each.danger, each.rank) for each in needs if each.notice_id}
    asked = Q(decided_at=None) | Q(decided_at__gte=since)
    form_b = FormBRequest.objects.filter(asked, foreman__in=mine).select_related("foreman__employee", "subdivision")
    settings = railroad.settings()
    return {
        "cursor": cursor,
        "now": now,
        "territory_version": settings.territory_version,
        "is_demo": settings.is_demo,
        "holders": mine,
        "authorities": [
            _sealed(AuthorityRecord.of(each) | _for_device(territory, each, device), device, now) for each in held
        ],
        "permits": [_sealed(record, device, now) for record in PermitRecord(permits, many=True).data],
        "notices": occupants.most_dangerous_first(untold, dangers),
        "need_to_know": needs,
        "emergencies": _emergencies(user, mine, [each.about_id for each in needs]),
        "subdivisions": [each.name for each in territory.subdivisions.values() if each.id in around],
        "bulletin_lines": _lines(user, mine, around, [each.about_id for each in needs]),
        "bulletin_orders": orders,
        "requests": selectors.requests().filter(asked, holder__in=mine).order_by("-id"),
        "form_b_requests": form_b.order_by("-id"),
    }


def _emergencies(user: Employee, mine: list[Holder], touching: list[int]) -> Sequence[Hazard]:
    live = authorities.hazards().filter(cleared_at=None, kind__in=(Hazard.Kind.OVERRUN, Hazard.Kind.EMERGENCY))
    if field_work.own_role(user) != Employee.Role.SUPERVISOR:
        live = live.filter(Q(pk__in=touching) | Q(reported_by__in=mine))
    return whom_to_ring.add_to(list(live.order_by("-pk")))


def _lines(user: Employee, mine: list[Holder], subdivision_ids: set[int], touching: list[int]) -> QuerySet[Line]:
    shared = LineShare.objects.filter(employee=user, cleared_at=None).values("line")
    own = Q(claim__in=touching) | Q(id__in=shared) | Q(foreman__in=mine) | Q(relief__in=mine)
    live = bulletins.lines().filter(own | Q(bulletin__subdivision__in=subdivision_ids), voided_at=None)
    return bulletins.with_details(live).annotate(yours=Case(When(own, then=True), default=False))


def _for_device(territory: Territory, authority: Authority, device: Device | None) -> Data:
    added: Data = {"release_code": None}
    if authority.ended_at:
        return added
    if device and hasattr(authority, "release_code") and authority.release_code.device_id == device.id:
        added["release_code"] = authority.release_code.code
    return added | prompts.for_release(territory, authority.use)


def _sealed(record: Data, device: Device | None, now: datetime) -> Data:
    """`sealed_at` keeps an older copy, rightly sealed in its day, from passing for this one."""
    document = json.dumps(record | {"sealed_at": now.isoformat()}, separators=(",", ":"))
    return {"id": record["id"], "document": document, "hmac": devices.seal(device.key, document) if device else None}
