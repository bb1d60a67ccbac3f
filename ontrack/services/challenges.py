"""Good-faith and on-track safety challenges (1.4.1, 21.8). Raising one is never refused."""

from datetime import datetime

from notices import services as notices
from ontrack.models import Challenge, ChallengeStep
from ontrack.services import frame
from railroad.models import Employee
from railroad.writes import Write
from rulebook.errors import Forbidden
from rulebook.ontrack import challenges as rules
from rulebook.ontrack import methods

_NOTICE = "challenge"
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
        challenge.save(update_fields=["state"])
        done = f"{actor.name} {rules.DONE[step]}"
        text = f"{done}: {note}" if note else f"{done}."
        ChallengeStep.objects.create(challenge=challenge, step=step, note=note, text=text, by=actor, at=write.now)
        said = {"independent": independent, "told_of_protection": told_of_protection}
        frame.journal(write, f"challenge.{step}", text, [challenge.directed_by], state=challenge.state, **said)
        notices.withdraw(write, subject=challenge.subject, kinds=[_NOTICE])
        if step == rules.Step.REFER:
            text = f"The {challenge.title.lower()} of {challenge.author.name} needs review now, under Safety."
            notices.tell_supervisors(write, text=text, subject=challenge.subject)
        elif step in (rules.Step.OFFER_COMPROMISE, rules.Step.UPHOLD, rules.Step.OVERRULE):
            for person in (challenge.author, challenge.directed_by):
                if person != actor:
                    _tell(write, challenge, person, f"{challenge.title}: {done}.")


def _tell(write: Write, challenge: Challenge, person: Employee, text: str) -> None:
    """The desk may relay a notice by radio, so it never holds what the challenge is about."""
    subject, waiting = challenge.subject, challenge.unresolved
    notices.tell(write, person.holder, kind=_NOTICE, text=text, subject=subject, escalates=waiting)
