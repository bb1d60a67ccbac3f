from typing import Any

from django.db.models import QuerySet

from authorities import preview, prompts, selectors, whom_to_ring
from authorities.api import action_bodies, bodies
from authorities.api.records import AuthorityRecord, CheckRecord, EmergencyRecord, ReleaseNeedsRecord
from authorities.models import Authority, Hazard, Share
from authorities.services import (
    codes,
    crews,
    emergencies,
    initials,
    issuing,
    late_entries,
    notes,
    reading,
    releasing,
    relief,
    sharing,
)
from bulletins.bodies import NamedEmployee, Reason
from bulletins.records import ShareRecord
from claims import selectors as claims
from gateway import access
from gateway.access import DISPATCHERS, EVERYONE, OPERATING, SUPERVISORS
from gateway.routes import Routes
from railroad import selectors as railroad
from railroad import territory
from railroad.api import Train
from railroad.models import Employee, Holder
from rulebook.errors import Refusal
from rulebook.paper import Paper

routes = Routes()
Data = dict[str, Any]
ONE = "authorities/<int:id>"


def answer(authority: Authority) -> Authority:
    return selectors.with_details(selectors.authorities()).get(pk=authority.pk)


def own(user: Employee, id: int) -> int:
    """To an employee, someone else's authority does not exist."""
    return selectors.visible_to(user).values_list("pk", flat=True).get(pk=id)


def _stated(body: Data) -> Data:
    said = bodies.statements(body)
    return {"holder": body["holder"], "number": body["number"], "said": said, "code": body["release_code"]}


@routes.listing("authorities/", EVERYONE, AuthorityRecord, action_bodies.AuthorityQuery)
def list_authorities(user: Employee, query: Data) -> QuerySet[Authority]:
    """An employee sees their own, their train's, and those they share."""
    found, held = selectors.visible_to(user), claims.pieces(query.get("at"))
    if query["subdivision"]:
        subdivision_id = territory.current().subdivision(query["subdivision"]).id
        found, held = found.filter(subdivision_ids__contains=[subdivision_id]), held.filter(subdivision=subdivision_id)
    if query["holder"]:
        found = found.filter(holder=railroad.holder(query["holder"]))
    if "at" in query or query.get("live"):
        # The ids are read first. As a subquery among so many joins, they are applied only after every row is read.
        found = found.filter(claim__in=list(held.values_list("claim", flat=True)))
    elif "live" in query:
        found = found.exclude(ended_at=None)
    return selectors.with_details(found, at=query.get("at"))


@routes.create("authorities/", DISPATCHERS, AuthorityRecord, bodies.NewAuthority)
def issue_authority(user: Employee, body: Data) -> Authority:
    """It holds its track from this moment."""
    return selectors.as_just_issued(issuing.issue_authority(draft=bodies.draft(body), dispatcher=user))


@routes.create("authorities/late-entries/", DISPATCHERS, AuthorityRecord, bodies.LateEntry)
def enter_paper_authority(user: Employee, body: Data) -> Authority:
    """One that was issued on paper during an outage. Unless it has been released, it is in effect at once."""
    return answer(late_entries.enter(draft=bodies.draft(body), paper=Paper(**body["paper"]), dispatcher=user))


@routes.action("authorities/check/", DISPATCHERS, CheckRecord, bodies.NewAuthority)
def check_authority(user: Employee, body: Data) -> preview.Preview:
    """What issuing this would answer, with the lawful ways out of a lap. Nothing is reserved."""
    return preview.preview(bodies.draft(body))


@routes.get(f"{ONE}/", EVERYONE, AuthorityRecord)
def get_authority(user: Employee, id: int) -> Authority:
    return selectors.with_details(selectors.visible_to(user)).get(pk=id)


@routes.action(f"{ONE}/receiver/", DISPATCHERS, AuthorityRecord, action_bodies.Receiver)
def note_receiver(user: Employee, id: int, body: Data) -> Authority:
    """Who is about to copy it, and where (2.14)."""
    return answer(reading.note_receiver(authority_id=id, dispatcher=user, **body))


@routes.action(f"{ONE}/repeat/", DISPATCHERS, AuthorityRecord, action_bodies.Repeat)
def repeat_authority(user: Employee, id: int, body: Data) -> Authority:
    limits = action_bodies.heard(body["limits"])
    return answer(reading.repeat(authority_id=id, dispatcher=user, lines=body["lines"], limits=limits))


@routes.action(f"{ONE}/ok/", DISPATCHERS, AuthorityRecord)
def give_ok(user: Employee, id: int) -> Authority:
    return answer(reading.give_ok(authority_id=id, dispatcher=user))


@routes.action(f"{ONE}/acknowledge/", OPERATING, AuthorityRecord, action_bodies.Acknowledgement)
def acknowledge_authority(user: Employee, id: int, body: Data) -> Authority:
    """It is now in effect, and the authority that it replaces is void. A worker's device gets a release code."""
    how = {"lines": body.get("lines"), "device_id": access.device_id(user), "code": body["release_code"]}
    return answer(reading.acknowledge(authority_id=own(user, id), actor=user, **how))


@routes.action(f"{ONE}/initial/", OPERATING, AuthorityRecord, action_bodies.Initials)
def initial_authority(user: Employee, id: int, body: Data) -> Authority:
    """A second member of the crew has read and understood it (6.3)."""
    return answer(initials.initial(authority_id=own(user, id), actor=user, **body))


@routes.action(f"{ONE}/countersign/", SUPERVISORS, AuthorityRecord, Reason)
def countersign_release(user: Employee, id: int, body: Data) -> Authority:
    """With the device lost, the desk may take one release without the code in the next 30 minutes."""
    return answer(codes.countersign(authority_id=id, supervisor=user, **body))


@routes.action(f"{ONE}/cancel/", DISPATCHERS, AuthorityRecord)
def cancel_authority(user: Employee, id: int) -> Authority:
    """Only before the OK."""
    return answer(reading.cancel(authority_id=id, dispatcher=user))


@routes.action(f"{ONE}/release/", OPERATING, AuthorityRecord, action_bodies.Release)
def release_authority(user: Employee, id: int, body: Data) -> Authority:
    """A reversed switch, equipment or a restriction that it reports is recorded even if the release is refused."""
    limits = action_bodies.heard(body["limits"])
    return answer(releasing.release(authority_id=own(user, id), actor=user, limits=limits, **_stated(body)))


@routes.action(f"{ONE}/release/needs/", EVERYONE, ReleaseNeedsRecord, action_bodies.PlannedRelease)
def check_release_needs(user: Employee, id: int, body: Data) -> prompts.Needs:
    """What this release will have to state. Nothing is released."""
    authority = railroad.only_own(selectors.authorities(), user).get(pk=id)
    part = bodies.between(body["part"]) if "part" in body else None
    return prompts.needs(territory.current(), authority, part=part, left_at=body["left_at"])


@routes.action(f"{ONE}/release-part/", OPERATING, AuthorityRecord, action_bodies.PartRelease)
def release_part(user: Employee, id: int, body: Data) -> Authority:
    """From an outer end; for a proceed, from the rear."""
    stated = _stated(body)
    return answer(releasing.release_part(authority_id=own(user, id), actor=user, part=bodies.between(body), **stated))


@routes.create(f"{ONE}/shares/", OPERATING, ShareRecord, NamedEmployee)
def share_authority(user: Employee, id: int, body: Data) -> Share:
    """Another work group, once it has been briefed and has repeated."""
    return sharing.share(authority_id=own(user, id), actor=user, **body)


@routes.action(f"{ONE}/shares/<int:share_id>/clear/", OPERATING, ShareRecord)
def clear_share(user: Employee, id: int, share_id: int) -> Share:
    return sharing.clear(authority_id=own(user, id), share_id=share_id, actor=user)


@routes.create(f"{ONE}/relief/", DISPATCHERS, AuthorityRecord, action_bodies.Relief)
def relieve_employee(user: Employee, id: int, body: Data) -> Authority:
    """Answers the same authority issued to the next employee in charge, or a new engine number.

    It needs `hand-over` before its OK.
    """
    return answer(issuing.relieve(authority_id=id, dispatcher=user, **body))


@routes.action(f"{ONE}/relief/check/", DISPATCHERS, CheckRecord, action_bodies.Relief)
def check_relief(user: Employee, id: int, body: Data) -> preview.Preview:
    """With joint partners, the way out lists the replacements that they need first."""
    old = selectors.authorities().get(pk=id)
    try:
        incoming = relief.incoming(old, employee=body["employee"], train=body["train"])
    except Refusal as refusal:
        return preview.Preview(error=refusal)
    return preview.preview(relief.draft(territory.current(), old, incoming, body.get("until")), relief=True)


@routes.action(f"{ONE}/hand-over/", EVERYONE, AuthorityRecord, action_bodies.HandOver)
def hand_over(user: Employee, id: int, body: Data) -> Authority:
    """The outgoing holder acknowledges the relief. For one who cannot answer, a supervisor gives the `reason`."""
    how = {"code": body["release_code"], "reason": body["reason"]}
    return answer(relief.hand_over(authority_id=own(user, id), actor=user, **how))


@routes.action(f"{ONE}/passage/", OPERATING, AuthorityRecord, action_bodies.Passage)
def record_passage(user: Employee, id: int, body: Data) -> Authority:
    """The train that this authority is behind has gone by."""
    return answer(notes.record_passage(authority_id=own(user, id), actor=user, **body))


@routes.action(f"{ONE}/briefing/", OPERATING, AuthorityRecord, action_bodies.Briefing)
def record_briefing(user: Employee, id: int, body: Data) -> Authority:
    """The job briefing with a joint holder."""
    working = bodies.between(body["working_limits"]) if "working_limits" in body else None
    return answer(
        notes.record_briefing(authority_id=own(user, id), actor=user, holder=body["holder"], working_limits=working)
    )


@routes.action(f"{ONE}/arrival/", OPERATING, AuthorityRecord)
def record_arrival(user: Employee, id: int) -> Authority:
    """The train that this authority waited on has arrived."""
    return answer(notes.record_arrival(authority_id=own(user, id), actor=user))


@routes.create(f"{ONE}/overrun/", EVERYONE, EmergencyRecord, action_bodies.Overrun)
def report_overrun(user: Employee, id: int, body: Data) -> Hazard:
    """An emergency. It may be onto another track, over a junction, or after the authority has ended."""
    return whom_to_ring.read_again(emergencies.report_overrun(authority_id=own(user, id), actor=user, **body))


@routes.action("crew-reliefs/", DISPATCHERS, Train, action_bodies.CrewRelief)
def relieve_crew(user: Employee, body: Data) -> Holder:
    """A train's new crew takes over its authorities."""
    return crews.relieve_crew(dispatcher=user, **body)
