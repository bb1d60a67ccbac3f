"""Missed check-ins (22.22), and the further review of a challenge (1.4.1 D)."""

from datetime import timedelta

from notices import services as notices
from notices.sweep import handles
from ontrack import selectors
from ontrack.models import Challenge
from ontrack.services.trips import MISSED
from railroad.writes import Write
from rulebook import times
from rulebook.ontrack import check_ins


@handles("trip.due")
def missed(write: Write, trip_id: int) -> None:
    """It goes to the worker, the contact and the desk, and then to the supervisors."""
    trip = selectors.all_trips().filter(id=trip_id, ended_at=None, escalates_at=None, due_at__lte=write.now).first()
    if trip is None:
        return
    wait = check_ins.minutes_before_search(in_slide_zone=trip.in_slide_zone, usual=write.settings.escalation_minutes)
    trip.escalates_at = trip.due_at + timedelta(minutes=wait)
    trip.save(update_fields=["escalates_at"])
    text = trip.alarm
    write.record("check_in.missed", text, subject=trip.subject, holder=trip.author.username)
    for person, asked in ((trip.author, "Check in now."), (trip.contact, "Try to reach them.")):
        if person:
            # Acknowledging this is not word from the worker, so the trip escalates by a deadline of its own.
            words = f"{text} {asked}"
            notices.tell(write, person.holder, kind=MISSED, text=words, subject=trip.subject, escalates=False)
    if trip.escalates_at <= write.now:
        escalate(write, trip_id)
    else:
        notices.set_deadline(write, "trip.unheard", trip.id, trip.escalates_at)


@handles("trip.unheard")
def escalate(write: Write, trip_id: int) -> None:
    trip = selectors.all_trips().filter(id=trip_id, escalates_at__lte=write.now, escalated_at=None).first()
    if trip is None:
        return
    trip.escalated_at = write.now
    trip.save(update_fields=["escalated_at"])
    text = f"{trip.alarm} If they cannot be reached, send someone to find them."
    notices.tell_supervisors(write, text=text, subject=trip.subject)


@handles("challenge.unverified")
def remind(write: Write, challenge_id: int) -> None:
    challenge = Challenge.objects.get(id=challenge_id)
    if due := challenge.verification_due:
        text = f"The further review that {challenge.author.name} asked for is due by {times.day(due)} (Rule 1.4.1 D)."
        notices.tell_supervisors(write, text=text, subject=challenge.subject)
