"""Check-ins (22.22). Only word from the worker ends an alarm."""

from datetime import datetime

from notices import services as notices
from occupants import places
from occupants.models import Place
from ontrack.models import Call, Trip
from ontrack.services import frame
from railroad.models import Employee
from railroad.writes import Write
from rulebook import times
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.ontrack import check_ins, methods
from rulebook.ontrack.check_ins import Word

MISSED = "check_in_missed"


def set_out(
    *,
    actor: Employee,
    subdivision: str,
    location: str,
    destination: str,
    next_at: datetime,
    worker: str = "",
    contact: str = "",
    entering_slide_zone: bool = False,
) -> Trip:
    """By the worker, or by the dispatcher who took the call. With no contact named, it is the dispatcher."""
    who = frame.employee(worker, "worker") if worker else actor
    if who.role == Employee.Role.DISPATCHER:
        raise BadInput("worker", "Name the employee who is going out alone.")
    with frame.filing("A check-in", subdivision, author=who, made_at=None, actor=actor) as filing:
        write = filing.write
        write.require_word_of(who.holder)
        person = frame.other_than(who, contact, "contact") if contact else None
        if person and person.suspended_at:
            raise BadInput("contact", f"{person.why_no_access}, and would not be told of a missed check-in.")
        word = Word.ENTERING_SLIDE_ZONE if entering_slide_zone else Word.SETTING_OUT
        in_slide_zone = check_ins.in_slide_zone_after(word, in_slide_zone=False, next_at=next_at, now=write.now)
        # The subdivision's lock would not stop the same person setting out on two subdivisions at once.
        Employee.objects.select_for_update(no_key=True).get(id=who.id)
        if Trip.objects.filter(author=who, ended_at=None).exists():
            raise Refusal("already_checking_in", "22.22", f"{who.name} is already checking in. Use that record.")
        trip = filing.save(
            Trip,
            title="Check-ins",
            location=f"{location} to {destination}",
            facts=[("Contact", person.name if person else "The dispatcher")],
            contact=person,
            destination=destination,
            last_location=location,
            in_slide_zone=in_slide_zone,
            due_at=next_at,
        )
        _heard(write, trip, word, actor, late=False)
        return trip


def check_in(
    *, trip: Trip, actor: Employee, word: Word, location: str, next_at: datetime | None = None, destination: str = ""
) -> None:
    with frame.changing(trip, actor) as write:
        _require_open_to(write, trip, actor)
        late, searching = trip.due_at <= write.now, trip.escalated_at is not None
        trip.in_slide_zone = check_ins.in_slide_zone_after(
            word, in_slide_zone=trip.in_slide_zone, next_at=next_at, now=write.now
        )
        trip.last_location, trip.destination = location, destination or trip.destination
        trip.escalates_at = trip.escalated_at = None
        if next_at and word != Word.FINISHED:
            trip.due_at = next_at
        else:
            trip.ended_at = write.now
        trip.save()
        _heard(write, trip, word, actor, late=late)
        notices.withdraw(write, subject=trip.subject, kinds=[MISSED, notices.ESCALATION])
        if searching:
            text = f"{trip.author.name} has now checked in from {location}. No search is needed."
            notices.tell_supervisors(write, text=text, subject=trip.subject)


def record_search(*, trip: Trip, actor: Employee, note: str) -> None:
    """What was done to reach the worker. The alarm stays."""
    with frame.changing(trip, actor) as write:
        _require_open_to(write, trip, actor)
        Call.objects.create(trip=trip, word=Word.SEARCH, text=note, at=write.now, recorded_by=actor)
        frame.journal(write, "check_in.search", f"Looking for {trip.author.name}: {note}", [trip.contact])


def _require_open_to(write: Write, trip: Trip, actor: Employee) -> None:
    if not (actor in (trip.author, trip.contact) or actor.role == Employee.Role.SUPERVISOR or write.has_desk()):
        raise Forbidden("Only the worker, the contact, a supervisor or the dispatcher who has the desk can do this.")
    if trip.ended_at:
        raise Refusal("trip_finished", "22.22", f"{trip.author.name} has already reported finishing.")


def _heard(write: Write, trip: Trip, word: Word, actor: Employee, *, late: bool) -> None:
    text = f"{methods.label(word)} at {trip.last_location}."
    if trip.ended_at is None:
        text += f" Bound for {trip.destination}; next at {times.written(trip.due_at, trip.zone, today=write.now)}."
        notices.set_deadline(write, "trip.due", trip.id, trip.due_at)
    Call.objects.create(trip=trip, word=word, text=text, late=late, at=write.now, recorded_by=actor)
    frame.journal(write, f"check_in.{word}", f"{trip.author.name}: {text}", [trip.contact], late=late)
    places.record(
        write,
        trip.author.holder,
        trip.last_location,
        Place.Source.CHECK_IN,
        on=[trip.subdivision_id],
        subject=trip.subject,
    )
