"""What every write to an existing authority starts and ends with."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from authorities import selectors
from authorities.models import Authority, Hazard, State
from claims import services as claims
from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook.errors import Refusal

REMINDERS = ("time_limit", "overdue", "half_issued", "void_incomplete", "paper_breach", "paper_other_desk", "new_crew")
_NOW = {
    State.ISSUED: "has not been repeated",
    State.REPEATED: "has been repeated but not given its OK",
    State.OK_GIVEN: "has been given its OK",
    State.IN_EFFECT: "is in effect",
}


@contextmanager
def on_authority(authority_id: int, actor: Employee, action: str) -> Iterator[tuple[Write, Authority]]:
    """Lock the authority's track, with that of every live one that it is to void, and only then read it."""
    columns = ("subdivision_ids", "replaces", "replaces__ended_at")
    where: list[int] = []
    next_id: int | None = authority_id
    while next_id is not None:
        own, replaced, replaced_ended = Authority.objects.values_list(*columns).get(pk=next_id)
        where += own
        # Once the old one has ended, the desk that it was on has no more say.
        next_id = None if replaced_ended else replaced
    with writing(where, actor=actor, refused=f"authority.{action}_refused") as write:
        authority = selectors.authorities().get(pk=authority_id)
        write.attempt = f"The {action.replace('_', ' ')} of {authority.title.lower()} to {authority.holder_name}"
        write.subject, write.holder = authority.subject, authority.holder.name
        write.touch(claims=[authority.pk])
        yield write, authority


def require_state(authority: Authority, allowed: Collection[str], *, rule: str, advice: str = "") -> None:
    if authority.state not in allowed:
        now = _NOW.get(State(authority.state), f"is {authority.state}")
        raise Refusal("wrong_state", rule, f"{authority.title} {now}. {'' if authority.ended_at else advice}".strip())


def record(write: Write, authority: Authority, event: str, summary: str, **data: Any) -> None:
    holds = [] if authority.ended_at else [write.territory.labelled(span) for span in authority.use.spans]
    write.record(
        f"authority.{event}",
        summary,
        subject=authority.subject,
        holder=authority.holder.name,
        number=authority.number,
        kind=authority.kind,
        state=authority.state,
        holds=holds,
        **data,
    )


def end(write: Write, authority: Authority, state: State, summary: str, **data: Any) -> None:
    """The one place where an authority gives up the last of its track."""
    spans = [write.territory.labelled(span) for span in authority.use.spans]
    authority.state, authority.ended_at = state, write.now
    authority.save(update_fields=["state", "ended_at"])
    claims.free(write, authority.claim, replaced=state == State.VOIDED)
    record(write, authority, state, summary, freed=spans, **data)
    # Sharers move on to a replacement, and must still hear whom they now work under.
    kinds = REMINDERS if state == State.VOIDED else (*REMINDERS, "relieved")
    notices.withdraw(write, subject=authority.subject, kinds=kinds)
    if authority.paper_number:
        notices.outdate(subject=authority.subject, kinds=[notices.ESCALATION, Hazard.Kind.PAPER_BREACH])
