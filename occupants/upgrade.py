"""Taking in what was already on the track when this list was first kept.

What each holder was told is found from their authorities and old notices, so it is not raised again. Only a restriction
that today's people were never given raises a notice. Sharers, foremen and overlaps had no record, and are marked so.
"""

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from claims import selectors as claims
from notices.models import Deadline, Notice
from occupants.models import Need
from occupants.telling import Telling
from railroad.models import CrewPost
from railroad.writes import Write, writing
from rulebook import need_to_know
from rulebook.need_to_know import Needed, Role

# The migration that made the list leaves a deadline of this kind, if any track was held.
PENDING = "occupants.adopt"


def after_migrating() -> None:
    """This needs today's code and so today's tables, which is why it is not in the migration itself."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    pending = Deadline.objects.filter(kind=PENDING, fired_at=None)
    if pending.exists():
        with writing(lambda territory: territory.subdivisions, actor=None) as write:
            if pending.update(fired_at=write.now):
                adopt(write)


def adopt(write: Write) -> None:
    adoption = _Adoption(write)
    scene = adoption.scene.add(claims.pieces().values_list("claim", flat=True))
    adoption.bring_up_to_date({each.party.id for each in scene.presences})


class _Adoption(Telling):
    def note_what_is_known(self, row: Need, needed: Needed) -> None:
        condition, since = needed.condition, min(each.since for each in needed.under)
        carrying = list(need_to_know.carried_by(needed))
        earlier = Notice.objects.filter(
            holder=row.holder_id, kind=condition.kind, withdrawn_at=None, raised_at__gte=since
        )
        notice = earlier.filter(subject=condition.subject).last() or earlier.filter(text=condition.text).last()
        # A notice outlasts the authority that it was raised under, so one that is still open may be older than `since`.
        still_open = Notice.objects.filter(holder=row.holder_id, kind=condition.kind, subject=condition.subject)
        row.notice = notice or still_open.filter(acknowledged_at=None, withdrawn_at=None).last()
        reading = next((each.read for each in carrying if each.read), None)
        known_at = row.notice.acknowledged_at if row.notice else reading.at if reading else None
        if known_at and CrewPost.objects.filter(train=row.holder_id, ended_at=None, started_at__gt=known_at).exists():
            row.notice = None  # An earlier crew acknowledged it.
        elif row.notice:
            return
        elif reading:
            self.acknowledge(row, Need.Via.AUTHORITY, by_id=reading.by_id)
            row.acknowledged_at = reading.at
        elif row.holder_id in condition.known_to or any(each.claim_id == condition.claim_id for each in needed.under):
            if not carrying:
                self.acknowledge(row, Need.Via.OWN, by_id=None)
        elif not carrying and not _was_owed(needed):
            self.acknowledge(row, Need.Via.UNRECORDED, by_id=None)


def _was_owed(needed: Needed) -> bool:
    is_restriction = not needed.condition.key.startswith("with:")
    return is_restriction and any(each.role not in (Role.SHARER, Role.FOREMAN) for each in needed.under)
