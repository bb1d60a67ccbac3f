"""Job briefings (21.3). One is complete when everyone at it has acknowledged."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Any

from ontrack.models import Attendee, Briefing
from ontrack.services import frame
from railroad.models import Employee
from rulebook import names
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.ontrack import briefings as rules
from rulebook.ontrack import methods


@dataclass(frozen=True)
class Worker:
    employee: str = ""
    contractor: str = ""
    acknowledged: bool = False  # Aloud, at the briefing.


def brief_group(
    *,
    author: Employee,
    place: frame.Place,
    said: rules.GroupBriefing,
    workers: Sequence[Worker],
    follows: int | None = None,
    reason: rules.Reason | None = None,
    made_at: datetime | None = None,
) -> Briefing:
    with frame.filing("A job briefing", place.subdivision, author=author, made_at=made_at) as filing:
        site = filing.site(place)
        attendees = [_attendee(filing, each, f"workers[{index}]") for index, each in enumerate(workers)]
        keys = [each.employee_id or names.key(each.name) for each in attendees]
        frame.require_distinct(keys, "workers", "Someone is listed twice.")
        said = replace(said, adjacent=[_as_on_the_map(site, each) for each in said.adjacent])
        frame.require_distinct([names.key(each.track) for each in said.adjacent], "adjacent", "A track is there twice.")
        earlier = _earlier(author, follows, reason)
        rules.check(site, said)
        why = methods.stated(("Briefed again", methods.label(reason or "")))
        briefing = filing.save(
            Briefing,
            title="Job briefing",
            location=site.territory.describe(site.span),
            facts=[("In charge", author.name), *why, *filing.time_limit(said.until), *rules.facts(said)],
            warnings=rules.warnings(site, said),
            protection=said.protection,
            follows=earlier,
            answers=_answers(site, place, said),
        )
        return _attended(filing, briefing, attendees)


def brief_lone_worker(
    *,
    author: Employee,
    subdivision: str,
    itinerary: str,
    protection: methods.Protection,
    briefed_with: str,
    acknowledged: bool = False,
    made_at: datetime | None = None,
) -> Briefing:
    with frame.filing("A lone worker's briefing", subdivision, author=author, made_at=made_at) as filing:
        other = frame.other_than(author, briefed_with, "briefed_with")
        methods.require_qualified(filing.person(author), "a lone worker")
        rules.check_lone(protection)
        briefing = filing.save(
            Briefing,
            title="Lone worker's briefing",
            location=itinerary,
            facts=[("Protection", protection.label), ("Briefed with", other.name)],
            protection=protection,
            is_lone=True,
        )
        return _attended(filing, briefing, [_attendee(filing, Worker(other.username, "", acknowledged), "")])


def acknowledge(*, briefing: Briefing, actor: Employee, worker_id: int | None = None) -> None:
    """By the worker, or by the one who gave the briefing and heard it said. A second time changes nothing."""
    with frame.changing(briefing, actor) as write:
        worker = briefing.workers.filter(**{"id": worker_id} if worker_id else {"employee": actor}).first()
        if actor != briefing.author and (worker is None or worker.employee != actor):
            raise Forbidden(f"Only that worker, or {briefing.author.name} who heard it, can record this.")
        if worker is None:
            raise BadInput("worker", "Give the id of a worker at this briefing.")
        if worker.acknowledged_at:
            return
        if briefing.superseded:
            raise Refusal("briefed_again", "21.3.1", "There is a later briefing. Acknowledge that one.")
        worker.acknowledged_at, worker.via = write.now, "device" if worker.employee == actor else "spoken"
        worker.save()
        summary = f"{worker.name} acknowledged the briefing by {briefing.author.name}: {briefing.location}."
        complete = not briefing.workers.filter(acknowledged_at=None).exists()
        told = [each.employee for each in briefing.workers.all()] if complete else [worker.employee]
        frame.journal(write, "briefing.acknowledged", summary, told, via=worker.via, complete=complete)


def _answers(site: methods.Site, place: frame.Place, said: rules.GroupBriefing) -> dict[str, Any]:
    """All but the time limit, which must be given afresh."""
    where = {"track": site.territory.tracks[site.span.track_id].name, "from": place.first, "to": place.last}
    return where | {name: value for name, value in asdict(said).items() if name != "until"}


def _attendee(filing: frame.Filing, worker: Worker, field: str) -> Attendee:
    if bool(worker.employee) == bool(worker.contractor):
        raise BadInput(f"{field}.employee", "Give either an employee or a contractor's name.")
    employee = frame.other_than(filing.author, worker.employee, f"{field}.employee") if worker.employee else None
    return Attendee(
        employee=employee,
        name=employee.name if employee else f"{worker.contractor} (contractor)",
        acknowledged_at=filing.made_at if worker.acknowledged else None,
        via="spoken" if worker.acknowledged else "",
    )


def _attended(filing: frame.Filing, briefing: Briefing, attendees: list[Attendee]) -> Briefing:
    for attendee in attendees:
        attendee.briefing = briefing
    Attendee.objects.bulk_create(attendees)
    workers = [{"name": each.name, "acknowledged": bool(each.acknowledged_at)} for each in attendees]
    filing.announce(briefing, "briefing.given", [each.employee for each in attendees], workers=workers)
    return briefing


def _as_on_the_map(site: methods.Site, adjacent: rules.AdjacentTrack) -> rules.AdjacentTrack:
    """An adjacent track may be one that Clearpoint does not know, such as another railroad's."""
    known = names.find(adjacent.track, site.territory.subdivisions[site.span.subdivision_id].tracks)
    if known and known.id == site.span.track_id:
        raise BadInput("adjacent", f"{known.name} is the track being worked on.")
    return replace(adjacent, track=known.name) if known else adjacent


def _earlier(author: Employee, follows: int | None, reason: rules.Reason | None) -> Briefing | None:
    if follows is None:
        return None
    # Locked by row, because it may be on another subdivision.
    earlier = Briefing.objects.select_for_update(no_key=True).filter(id=follows, author=author, is_lone=False).first()
    if earlier is None:
        raise BadInput("follows", "You gave no group briefing with that id.")
    if reason is None:
        raise BadInput("reason", "Say why the briefing is being given again.")
    if earlier.superseded:
        raise Refusal("briefed_again", "21.3.1", "That briefing already has a follow-up. Follow the latest one.")
    return earlier
