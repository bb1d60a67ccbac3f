"""Choosing everything about a stretch and a time window, and recording that it was exported."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Q, QuerySet

from audit import clock, verifier
from audit import selectors as journal
from audit import services as journaling
from audit.models import Entry
from claims import selectors as claims
from claims.models import Claim
from oversight import paper, search, timelines
from oversight.models import Bundle
from railroad import territory
from railroad.models import Employee
from railroad.models import Subdivision as StoredSubdivision
from rulebook import times, windows
from rulebook.errors import BadInput, Forbidden
from rulebook.territory import Subdivision
from trainsheet import dispatchers

LONGEST = timedelta(days=7)
MOST_ENTRIES = 50_000


def exported() -> QuerySet[Bundle]:
    return Bundle.objects.select_related("entry").defer("chosen")


def export(
    *, subdivision: str, first: str, last: str, since: datetime, until: datetime, reason: str, supervisor: Employee
) -> Bundle:
    if supervisor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor exports an incident bundle.")
    line = territory.current().subdivision(subdivision)
    low, high = windows.extent(line, **{"from": first, "to": last})
    if since > clock.now():
        raise BadInput("since", "That time has not come yet.")
    until = min(until, clock.now())
    if not since <= until <= since + LONGEST:
        raise BadInput("until", f"The window ends after it starts, and at most {LONGEST.days} days after.")
    chosen = _choose(line, low, high, since, until)
    ends = f"{line.scale.named(low)} to {line.scale.named(high)}"
    window = " to ".join(times.stamp(each, line.time_zone) for each in (since, until))
    offset = since.astimezone(ZoneInfo(line.time_zone)).utcoffset() or timedelta()
    with transaction.atomic():
        entry = journaling.record(
            event=verifier.EXPORTED,
            summary=f"{supervisor.name} exported the record of {line.name}, {ends}, {window}: {reason}",
            actor=supervisor,
            data={
                "stretch": f"{line.name}, {ends}",
                "since": since,
                "until": until,
                "reason": reason,
                "entries": len(chosen),
                "chosen": verifier.fingerprint(chosen),
                "utc_offset_minutes": offset // timedelta(minutes=1),
            },
        )
        return Bundle.objects.create(entry=entry, chosen=chosen)


def _choose(line: Subdivision, low: int, high: int, since: datetime, until: datetime) -> list[int]:
    before, through = journal.cursor_at(since - timedelta(seconds=1)), journal.cursor_at(until)
    pieces = claims.pieces_during([line.id], before, through).filter(low__lte=high, high__gte=low)
    records, holders = _claimed(Claim.objects.filter(id__in=pieces.values("claim")))
    records |= {each.subject for each in paper.unrecorded(line.id, low, high, since, until)}
    during = Entry.objects.filter(sequence__gt=before, sequence__lte=through)
    # An entry that names no track may still matter here, unless it is a notice to someone who was elsewhere.
    unplaced = Q(subdivisions__contains=[line.name], places__isnull=True) & ~Q(event__startswith="notice.")
    refused = Q(subdivisions__contains=[line.name], event__endswith="refused")
    desk_id = StoredSubdivision.objects.values_list("desk", flat=True).get(id=line.id)
    parts = [
        Entry.objects.filter(subject__in=timelines.subjects(records)),
        during.filter(search.on_stretch(line, low, high)),
        during.filter(unplaced | refused),
        during.filter(Q(holder__in=holders) | Q(third_party__in=holders)),
    ]
    chosen = {each for part in parts for each in part.values_list("sequence", flat=True)[: MOST_ENTRIES + 1]}
    if had_the_desk := dispatchers.last_change(desk_id, before):
        chosen.add(had_the_desk.sequence)
    if len(chosen) > MOST_ENTRIES:
        raise BadInput("until", f"That is more than {MOST_ENTRIES:,} entries. Take a shorter stretch or window.")
    return sorted(chosen)


def _claimed(found: QuerySet[Claim]) -> tuple[set[str], set[str]]:
    """The records behind these claims, and their holders."""
    records, holders = set(), set()
    owners = ("authority", "permit", "hazard", "bulletin_line__bulletin")
    for holder, source, *ids in found.values_list("holder__name", "bulletin_line__bulletin__source", *owners):
        records |= {f"{owner.rpartition('__')[2]}:{pk}" for owner, pk in zip(owners, ids, strict=True) if pk}
        records |= {source} if source else set()
        holders |= {holder} if holder else set()
    return records, holders
