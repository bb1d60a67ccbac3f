"""The stored territory as the rulebook's objects, and the lock that keeps it still during a write."""

import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache

from django.db import connection, transaction

from railroad import models
from rulebook import territory as rules

_LOCK = (7301, 0)
SUBDIVISION_LOCKS = 7302


def current() -> rules.Territory:
    """The territory as last committed. It is rebuilt only when its version has changed."""
    if connection.in_atomic_block:
        return held()
    with transaction.atomic():
        return held()


def hold() -> None:
    """No import can change the territory until this transaction ends. Dispatchers share this lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock_shared(%s, %s)", _LOCK)


def held() -> rules.Territory:
    """The territory, held still until this transaction ends."""
    hold()
    with connection.cursor() as cursor:
        # A statement of its own, so that it sees an import that the lock waited for.
        cursor.execute("SELECT (SELECT territory_version FROM railroad_railroad)")
        [version] = cursor.fetchone()
    return _built(version)


def lock(subdivision_ids: Iterable[int]) -> None:
    """Take these subdivisions until the transaction ends. The order is fixed, so two writers cannot deadlock."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_advisory_xact_lock(%s, id) FROM unnest(%s::integer[]) id",
            [SUBDIVISION_LOCKS, sorted(subdivision_ids)],
        )


@contextmanager
def changing() -> Iterator[None]:
    """A transaction that may change the territory. It waits for writes under way, and new ones wait for it."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", _LOCK)
        yield


def mark_changed() -> None:
    """Call inside `changing`, after the last territory row is written."""
    models.Railroad.objects.update_or_create(id=1, defaults={"territory_version": uuid.uuid4()})


@lru_cache(maxsize=2)
def _built(version: uuid.UUID | None) -> rules.Territory:
    stretches, tracks, stations = defaultdict(list), defaultdict(list), defaultdict(list)
    switches, crossings = defaultdict(list), defaultdict(list)
    for s in models.Stretch.objects.order_by("low"):
        stretches[s.track_id].append(rules.Stretch(s.low, s.high, rules.Method(s.method), s.signaled, s.max_mph))
    by_id = {}
    for t in models.Track.objects.order_by("id"):
        by_id[t.id] = rules.Track(t.id, t.subdivision_id, t.name, rules.TrackKind(t.kind), tuple(stretches[t.id]))
        tracks[t.subdivision_id].append(by_id[t.id])
    for row in models.Station.objects.order_by("position"):
        stations[row.subdivision_id].append(rules.Station(row.name, row.position, row.siding_id))
    for c in models.Crossing.objects.order_by("position"):
        crossings[c.subdivision_id].append(rules.Crossing(c.id, c.name, c.position, c.dot_number))
    for stored in models.Switch.objects.order_by("position"):
        switch = _switch(stored, by_id)
        for subdivision_id in {zone.subdivision_id for zone in switch.zones}:
            switches[subdivision_id].append(switch)
    return rules.Territory(
        rules.Subdivision(
            id=sub.id,
            name=sub.name,
            scale=sub.scale,
            low=sub.low,
            high=sub.high,
            increasing=sub.increasing,
            time_zone=sub.time_zone,
            radio_blocking=sub.radio_blocking,
            tracks=tuple(tracks[sub.id]),
            stations=tuple(stations[sub.id]),
            switches=tuple(switches[sub.id]),
            crossings=tuple(crossings[sub.id]),
        )
        for sub in models.Subdivision.objects.order_by("id")
    )


def _switch(row: models.Switch, tracks: dict[int, rules.Track]) -> rules.Switch:
    kind = rules.SwitchKind(row.kind)
    legs = [rules.Leg.on(tracks[row.track_id], kind, row.position, row.clearance)]
    if row.other_track_id:
        points = row.position if row.other_position is None else row.other_position
        clearance = row.clearance if row.other_clearance is None else row.other_clearance
        legs.append(rules.Leg.on(tracks[row.other_track_id], kind, points, clearance))
    return rules.Switch(row.id, row.subdivision_id, row.name, kind, tuple(legs), row.control_point)
