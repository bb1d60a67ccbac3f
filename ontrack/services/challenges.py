"""Good-faith and on-track safety challenges (1.4.1, 21.8). Raising one is never refused."""

from datetime import datetime, timedelta

from notices import services as notices
from ontrack.models import Challenge, ChallengeStep
from ontrack.services import frame
from railroad.models import Employee
from railroad.writes import Write
from rulebook import times
from rulebook.errors import Forbidden
from rulebook.ontrack import challenges as rules
from rulebook.ontrack import methods

_NOTICE = "challenge"
_REMINDER = timedelta(days=7)  # Before a further review is due.
_TITLES = {rules.Kind.GOOD_FAITH: "Good-faith challenge", rules.Kind.ON_TRACK_SAFETY: "On-track safety challenge"}


def raise_challenge(
    *,
    author: Employee,
    kind: rules.Kind,
    subdivision: str,
    location: str,
    directed_by: str,
    directive: str,
    reason: str,
    topic: str = "",
    made_at: datetime | None = None,
) -> Challenge:
    rules.check_new(kind, topic)
    with frame.filing("A challenge", subdivision, author=author, made_at=made_at) as filing:
        director = frame.other_than(author, directed_by, "directed_by")
        facts = methods.stated(
            ("Directed by", director.name),
            ("About", methods.label(topic)),
            ("Directive", directive),
            ("Objection", reason),
        )
        challenge = filing.save(
            Challenge,
            title=_TITLES[kind],
            location=location,
            facts=facts,
            kind=kind,
            directed_by=director,
            state=rules.State.OPEN,
        )
        filing.announce(challenge, "challenge.raised")
        _tell(filing.write, challenge, director, f"{author.name} has challenged your directive. {challenge.rights}")
        return challenge


def take_step(
    *,
    challenge: Challenge,
    actor: Employee,
    step: rules.Step,
    note: str = "",
    independent: bool = False,
    told_of_protection: bool = False,
) -> None:
    """To accept a compromise, `note` repeats the offer."""
    with frame.changing(challenge, actor) as write:
        part, kind = challenge.part_of(actor), rules.Kind(challenge.kind)
        if part is None:
            raise Forbidden("Only the two people concerned, or a supervisor, can act on a challenge.")
        challenge.state = rules.take(kind, rules.State(challenge.state), challenge.taken, part, step, note=note)
        if step == rules.Step.OVERRULE:
            rules.check_overruling(kind, independent=independent, told_of_protection=told_of_protection)
        if step == rules.Step.ACCEPT_COMPROMISE:
            rules.require_latest_offer(kind, note, challenge.offer)
        taken = [*challenge.taken, step]
        done = f"{actor.name} {rules.DONE[step]}"
        text = f"{done}: {note}" if note else f"{done}."
        ChallengeStep.objects.create(challenge=challenge, step=step, note=note, text=text, by=actor, at=write.now)
        later = rules.open_steps(kind, rules.State(challenge.state), taken, rules.Part.REVIEWER)
        challenge.awaits_manager = bool(later) and not challenge.unresolved
        challenge.save(update_fields=["state", "awaits_manager"])
        said = {"independent": independent, "told_of_protection": told_of_protection}
        frame.journal(write, f"challenge.{step}", text, [challenge.directed_by], state=challenge.state, **said)
        _pass_on(write, challenge, step, done)


def _pass_on(write: Write, challenge: Challenge, step: rules.Step, done: str) -> None:
    about = f"{challenge.title.lower()} of {challenge.author.name}"
    if step == rules.Step.ASK_VERIFICATION:
        due = rules.verification_due(challenge.day)
        text = f"The {about} needs a further review, in writing, by {times.day(due)} (Rule 1.4.1 D)."
        notices.tell_supervisors(write, text=text, subject=challenge.subject)
        remind_at = times.on_day(due - _REMINDER, "0800", challenge.zone, field="made_at")
        notices.set_deadline(write, "challenge.unverified", challenge.id, remind_at)
    elif step == rules.Step.PROTEST:
        notices.tell_supervisors(write, text=f"The decision on the {about} is protested.", subject=challenge.subject)
    else:
        # A call on the supervisors stands until the challenge is decided.
        kinds = [_NOTICE] if challenge.unresolved else [_NOTICE, notices.ESCALATION]
        notices.withdraw(write, subject=challenge.subject, kinds=kinds)
    if step == rules.Step.REFER:
        notices.tell_supervisors(write, text=f"The {about} needs review now, under Safety.", subject=challenge.subject)
    elif step in (rules.Step.OFFER_COMPROMISE, rules.Step.UPHOLD, rules.Step.OVERRULE, rules.Step.VERIFY):
        for person in (challenge.author, challenge.directed_by):
            if person != write.actor:
                _tell(write, challenge, person, f"{challenge.title}: {done}.")


def _tell(write: Write, challenge: Challenge, person: Employee, text: str) -> None:
    """The desk may relay a notice by radio, so it never holds what the challenge is about."""
    subject, waiting = challenge.subject, challenge.unresolved
    notices.tell(write, person.holder, kind=_NOTICE, text=text, subject=subject, escalates=waiting)
