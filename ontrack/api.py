from collections.abc import Callable
from dataclasses import fields
from typing import Any

from django.db.models import QuerySet

from gateway.access import DISPATCHERS, EVERYONE
from gateway.bodies import Record
from gateway.routes import Routes
from ontrack import activity, bodies, forms, records, selectors
from ontrack.models import Briefing, Challenge, Checklist, Projection, Protection, Trip
from ontrack.services import briefings, challenges, checklists, projections, protections, trips
from ontrack.services.frame import Place
from railroad.models import Employee
from rulebook.ontrack.briefings import AdjacentTrack, GroupBriefing
from rulebook.ontrack.lookouts import ApproachWarning, LoneWorker

routes = Routes()
Data = dict[str, Any]
IN_THE_FIELD = EVERYONE - DISPATCHERS
BRIEFINGS, PROTECTIONS, TRIPS = "safety/briefings", "safety/protections", "safety/trips"
CHALLENGES, CHECKLISTS, ACTIVITY = "safety/challenges", "safety/checklists", "safety/train-activity"


def _readable(at: str, one: str, answer: type[Record], visible_to: Callable[[Employee], QuerySet[Any]]) -> None:
    def list_records(user: Employee, query: Data) -> QuerySet[Any]:
        """An employee gets only the records that they are part of."""
        rows = visible_to(user)
        return rows.filter(author__username__iexact=query["author"]) if "author" in query else rows

    def get_record(user: Employee, id: int) -> Any:
        return visible_to(user).get(id=id)

    # A handler's name is its operation's id in the schema.
    list_records.__name__, get_record.__name__ = f"list_{one}s", f"get_{one}"
    routes.listing(f"{at}/", EVERYONE, answer, bodies.SafetyQuery)(list_records)
    routes.get(f"{at}/<int:id>/", EVERYONE, answer)(get_record)


_readable(BRIEFINGS, "job_briefing", records.JobBriefing, selectors.briefings)
_readable(PROTECTIONS, "field_protection", records.FieldProtection, selectors.protections)
_readable(TRIPS, "trip", records.TripRecord, selectors.trips)
_readable(CHALLENGES, "challenge", records.ChallengeRecord, selectors.challenges)
_readable(CHECKLISTS, "checklist", records.ChecklistRecord, selectors.checklists)


def _part(kind: Any, body: Data) -> Any:
    """The dataclass `kind`, from those of the body's fields that it has."""
    return kind(**{each.name: body[each.name] for each in fields(kind) if each.name in body})


def _place(body: Data) -> Place:
    return Place(body["subdivision"], body["track"], body["from"], body["to"])


def _setup(user: Employee, body: Data) -> protections.Setup:
    return protections.Setup(user, _place(body), body.get("until"), body.get("made_at"))


def _protection(user: Employee, id: int) -> Protection:
    return selectors.protections(user).get(id=id)


@routes.get("safety/forms/", EVERYONE, records.SafetyForms)
def get_forms(user: Employee) -> Data:
    """The choices, checklists, track car speeds and sight distances that the forms show."""
    return forms.forms()


@routes.get("safety/current/", EVERYONE, records.CurrentSafetyRecords)
def get_current(user: Employee) -> Data:
    """Your own safety records that are still open, or less than a day old."""
    return selectors.current(user)


@routes.create(f"{BRIEFINGS}/", IN_THE_FIELD, records.JobBriefing, bodies.NewBriefing)
def brief_group(user: Employee, body: Data) -> Briefing:
    """Record the job briefing that you gave as employee in charge (21.3.1, 21.5.1)."""
    made = briefings.brief_group(
        author=user,
        place=_place(body),
        said=_part(GroupBriefing, body | {"adjacent": [AdjacentTrack(**each) for each in body["adjacent"]]}),
        workers=[briefings.Worker(**each) for each in body["workers"]],
        follows=body.get("follows"),
        reason=body.get("reason"),
        made_at=body.get("made_at"),
    )
    return selectors.briefings(user).get(id=made.id)


@routes.create(f"{BRIEFINGS}/lone-worker/", IN_THE_FIELD, records.JobBriefing, bodies.NewLoneBriefing)
def brief_lone_worker(user: Employee, body: Data) -> Briefing:
    """A lone worker's briefing at the start of a shift (21.3.2)."""
    return briefings.brief_lone_worker(author=user, **body)


@routes.action(f"{BRIEFINGS}/<int:id>/acknowledge/", EVERYONE, records.JobBriefing, bodies.BriefingAcknowledgement)
def acknowledge_briefing(user: Employee, id: int, body: Data) -> Briefing:
    briefings.acknowledge(briefing=selectors.briefings(user).get(id=id), actor=user, worker_id=body.get("worker"))
    return selectors.briefings(user).get(id=id)


@routes.create(f"{PROTECTIONS}/lone-worker/", IN_THE_FIELD, records.FieldProtection, bodies.NewLoneWorkerStatement)
def state_lone_worker(user: Employee, body: Data) -> Protection:
    """The statement of on-track safety for individual train detection (21.4.3)."""
    return _protection(user, protections.state_lone_worker(setup=_setup(user, body), said=_part(LoneWorker, body)).id)


@routes.create(f"{PROTECTIONS}/watchmen/", IN_THE_FIELD, records.FieldProtection, bodies.NewApproachWarning)
def post_watchmen(user: Employee, body: Data) -> Protection:
    """Train approach warning (21.4.4)."""
    said = _part(ApproachWarning, body)
    made = protections.post_watchmen(setup=_setup(user, body), said=said, watchmen=body["watchmen"])
    return _protection(user, made.id)


@routes.create(f"{PROTECTIONS}/flagmen/", IN_THE_FIELD, records.FieldProtection, bodies.NewFlagProtection)
def post_flagmen(user: Employee, body: Data) -> Protection:
    """Flag protection (21.4.5)."""
    posts = [protections.Post(**each) for each in body["flagmen"]]
    return _protection(user, protections.post_flagmen(setup=_setup(user, body), posts=posts).id)


@routes.create(f"{PROTECTIONS}/inaccessible-track/", IN_THE_FIELD, records.FieldProtection, bodies.NewInaccessibleTrack)
def make_inaccessible(user: Employee, body: Data) -> Protection:
    """Working limits on non-controlled track (21.4.2)."""
    made = protections.make_inaccessible(
        setup=_setup(user, body),
        entries=[protections.Entry(**each) for each in body["barriers"]],
        every_entry_closed=body["every_entry_closed"],
        locomotives=body["locomotives"],
        all_tagged=body["all_tagged"],
    )
    return _protection(user, made.id)


@routes.action(f"{PROTECTIONS}/<int:id>/tags/", IN_THE_FIELD, records.FieldProtection, bodies.NewLocomotiveTag)
def affix_tag(user: Employee, id: int, body: Data) -> Protection:
    protections.affix_tag(protection=_protection(user, id), actor=user, **body)
    return _protection(user, id)


@routes.action(f"{PROTECTIONS}/<int:id>/tags/<int:tag>/remove/", IN_THE_FIELD, records.FieldProtection)
def remove_tag(user: Employee, id: int, tag: int) -> Protection:
    """Only by the person who affixed it."""
    protections.remove_tag(protection=_protection(user, id), tag_id=tag, actor=user)
    return _protection(user, id)


@routes.action(f"{PROTECTIONS}/<int:id>/end/", IN_THE_FIELD, records.FieldProtection, bodies.ProtectionEnding)
def end_protection(user: Employee, id: int, body: Data) -> Protection:
    protections.end(protection=_protection(user, id), actor=user, **body)
    return _protection(user, id)


@routes.create(f"{TRIPS}/", EVERYONE, records.TripRecord, bodies.NewTrip)
def set_out(user: Employee, body: Data) -> Trip:
    """Begin checking in, when travelling or working alone or passing a slide zone (22.22)."""
    return trips.set_out(actor=user, **body)


@routes.action(f"{TRIPS}/<int:id>/check-in/", EVERYONE, records.TripRecord, bodies.NewCheckIn)
def check_in(user: Employee, id: int, body: Data) -> Trip:
    trips.check_in(trip=selectors.trips(user).get(id=id), actor=user, **body)
    return selectors.trips(user).get(id=id)


@routes.action(f"{TRIPS}/<int:id>/search/", EVERYONE, records.TripRecord, bodies.SearchNote)
def record_search(user: Employee, id: int, body: Data) -> Trip:
    """Record what was done to reach the worker. The alarm stays."""
    trips.record_search(trip=selectors.trips(user).get(id=id), actor=user, **body)
    return selectors.trips(user).get(id=id)


@routes.create(f"{CHALLENGES}/", IN_THE_FIELD, records.ChallengeRecord, bodies.NewChallenge)
def raise_challenge(user: Employee, body: Data) -> Challenge:
    """A good-faith challenge (1.4.1), or a challenge to on-track safety (21.8)."""
    return challenges.raise_challenge(author=user, **body)


@routes.action(f"{CHALLENGES}/<int:id>/steps/", EVERYONE, records.ChallengeRecord, bodies.NewChallengeStep)
def take_challenge_step(user: Employee, id: int, body: Data) -> Challenge:
    """Take one of the `open_steps` of your part in it."""
    challenges.take_step(challenge=selectors.challenges(user).get(id=id), actor=user, **body)
    return selectors.challenges(user).get(id=id)


@routes.create(f"{CHECKLISTS}/", IN_THE_FIELD, records.ChecklistRecord, bodies.NewChecklist)
def record_checklist(user: Employee, body: Data) -> Checklist:
    """The daily checklist of a hyrail or machine. The answer has its speed limits (22.10.1)."""
    return checklists.record_checklist(author=user, **body)


@routes.get(f"{ACTIVITY}/", EVERYONE, records.TrainActivityReport, bodies.ActivityQuery)
def get_train_activity(user: Employee, query: Data) -> Data:
    """Known and projected train movements. It is not authority (22.6.2)."""
    return activity.report(query["subdivision"])


@routes.create(f"{ACTIVITY}/projections/", DISPATCHERS, records.ProjectedMovement, bodies.NewProjection)
def project_train(user: Employee, body: Data) -> Projection:
    return projections.project(first=body.pop("from"), last=body.pop("to"), dispatcher=user, **body)


@routes.action(f"{ACTIVITY}/projections/<int:id>/withdraw/", DISPATCHERS, records.ProjectedMovement)
def withdraw_projection(user: Employee, id: int) -> Projection:
    return projections.withdraw(projection_id=id, dispatcher=user)
