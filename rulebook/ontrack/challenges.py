"""A challenge, from the worker's word to a decision (1.4.1, 21.8.3)."""

import calendar
from datetime import date, timedelta
from enum import StrEnum

from rulebook.errors import BadInput, Forbidden, Refusal


class Kind(StrEnum):
    GOOD_FAITH = "good_faith"
    ON_TRACK_SAFETY = "on_track_safety"

    @property
    def rule(self) -> str:
        return "1.4.1" if self == Kind.GOOD_FAITH else "21.8.3"


class Topic(StrEnum):
    """What a good-faith challenge can be about."""

    SHOVING = "shoving"
    EQUIPMENT_LEFT_FOUL = "equipment_left_foul"
    SWITCHES_OR_DERAILS = "switches_or_derails"


class State(StrEnum):
    OPEN = "open"
    IN_REVIEW = "in_review"
    UPHELD = "upheld"
    DIRECTIVE_ACCEPTED = "directive_accepted"
    COMPROMISE = "compromise"
    DIRECTIVE_STANDS = "directive_stands"


class Part(StrEnum):
    CHALLENGER = "challenger"
    DIRECTOR = "director"  # Gave the directive, or is the employee in charge.
    REVIEWER = "reviewer"  # A supervisor who is neither.


class Step(StrEnum):
    UPHOLD = "uphold"
    OFFER_COMPROMISE = "offer_compromise"
    ACCEPT_COMPROMISE = "accept_compromise"
    ACCEPT_DIRECTIVE = "accept_directive"
    REFER = "refer"
    OVERRULE = "overrule"
    MANAGER_REVIEW = "manager_review"  # Afterwards, of a challenge that was referred (21.8.3, step 5).
    PROTEST = "protest"  # In writing, against a final decision (1.4.1 C).
    ASK_VERIFICATION = "ask_verification"  # Further review by the designated review manager (1.4.1 D).
    VERIFY = "verify"


UNRESOLVED = (State.OPEN, State.IN_REVIEW)
STANDING = {
    State.OPEN: "Open",
    State.IN_REVIEW: "In review",
    State.UPHELD: "Upheld",
    State.DIRECTIVE_ACCEPTED: "Directive accepted",
    State.COMPROMISE: "Compromise agreed",
    State.DIRECTIVE_STANDS: "Directive stands",
}
DONE = {
    Step.UPHOLD: "upheld the challenge",
    Step.OFFER_COMPROMISE: "offered a compromise",
    Step.ACCEPT_COMPROMISE: "agreed to the compromise",
    Step.ACCEPT_DIRECTIVE: "accepted the directive",
    Step.REFER: "sent the challenge for review",
    Step.OVERRULE: "decided that the directive stands",
    Step.MANAGER_REVIEW: "made the manager's review",
    Step.PROTEST: "protested the decision",
    Step.ASK_VERIFICATION: "asked for further review",
    Step.VERIFY: "made the further review",
}
_LEADS_TO = {
    Step.UPHOLD: State.UPHELD,
    Step.ACCEPT_COMPROMISE: State.COMPROMISE,
    Step.ACCEPT_DIRECTIVE: State.DIRECTIVE_ACCEPTED,
    Step.REFER: State.IN_REVIEW,
    Step.OVERRULE: State.DIRECTIVE_STANDS,
}
_TAKEN_BY = {
    Part.CHALLENGER: (Step.ACCEPT_COMPROMISE, Step.ACCEPT_DIRECTIVE, Step.REFER, Step.PROTEST, Step.ASK_VERIFICATION),
    Part.DIRECTOR: (Step.UPHOLD, Step.OFFER_COMPROMISE, Step.REFER),
    Part.REVIEWER: (Step.UPHOLD, Step.OFFER_COMPROMISE, Step.OVERRULE, Step.MANAGER_REVIEW, Step.VERIFY),
}
_NEED_A_NOTE = (Step.UPHOLD, Step.OFFER_COMPROMISE, Step.OVERRULE, Step.MANAGER_REVIEW, Step.PROTEST, Step.VERIFY)
_DAYS_TO_VERIFY = 30


def check_new(kind: Kind, topic: str) -> None:
    if kind == Kind.GOOD_FAITH and not topic:
        raise BadInput("topic", f"A good-faith challenge is about one of {', '.join(Topic)}.")


def rights(kind: Kind) -> str:
    if kind == Kind.GOOD_FAITH:
        return "The employee need not carry out the directive until this is resolved (Rule 1.4.1)."
    return "The employee may stay clear of the track until this is resolved, and is not punished for it (Rule 21.8)."


def open_steps(kind: Kind, state: State, taken: list[Step], part: Part) -> list[Step]:
    unresolved, good_faith = state in UNRESOLVED, kind == Kind.GOOD_FAITH
    is_open = {
        Step.UPHOLD: unresolved,
        Step.OFFER_COMPROMISE: unresolved,
        Step.ACCEPT_COMPROMISE: unresolved and Step.OFFER_COMPROMISE in taken,
        Step.ACCEPT_DIRECTIVE: unresolved,
        Step.REFER: state == State.OPEN,
        Step.OVERRULE: state == State.IN_REVIEW,
        Step.MANAGER_REVIEW: not (unresolved or good_faith) and Step.REFER in taken,
        Step.PROTEST: good_faith and state == State.DIRECTIVE_STANDS,
        Step.ASK_VERIFICATION: good_faith,
        Step.VERIFY: not unresolved and Step.ASK_VERIFICATION in taken,
    }
    return [step for step in _TAKEN_BY[part] if is_open[step] and (step not in taken or step == Step.OFFER_COMPROMISE)]


def verification_due(raised_on: date) -> date:
    """The last day for the written verification (1.4.1 D)."""
    month_end = raised_on.replace(day=calendar.monthrange(raised_on.year, raised_on.month)[1])
    return month_end + timedelta(days=_DAYS_TO_VERIFY)


def take(kind: Kind, state: State, taken: list[Step], part: Part, step: Step, *, note: str) -> State:
    """The state after this step."""
    if step not in _TAKEN_BY[part]:
        raise Forbidden(f"The {part} of a challenge cannot take that step.")
    if step not in open_steps(kind, state, taken, part):
        raise Refusal("step_not_open", kind.rule, f"That step is not open now. The challenge is: {STANDING[state]}.")
    if step in _NEED_A_NOTE and not note:
        raise BadInput("note", "Say what was decided, and why.")
    return _LEADS_TO.get(step, state)


def check_overruling(kind: Kind, *, independent: bool, told_of_protection: bool) -> None:
    if kind == Kind.GOOD_FAITH and not independent:
        detail = "The reviewer must not be a subordinate of the person who gave the directive."
        raise Refusal("reviewer_not_independent", "1.4.1", detail)
    if kind == Kind.GOOD_FAITH and not told_of_protection:
        detail = "First tell the employee that federal law may protect a good-faith refusal from retaliation."
        raise Refusal("employee_not_told", "1.4.1", detail)


def require_latest_offer(kind: Kind, agreed: str, latest: str) -> None:
    """A second offer may arrive while the first is on the worker's screen."""
    if agreed != latest:
        raise Refusal("offer_changed", kind.rule, f"The compromise now on offer is: {latest}")
