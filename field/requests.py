"""A crew's request for track, and the desk's answer (6.3, 20.2). A request holds nothing and waits in no order."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db import transaction

from audit import clock
from audit import services as journal
from authorities import drafts, planning, terms
from authorities import selectors as authorities
from authorities.api import bodies
from authorities.drafts import Draft
from authorities.models import AFTER_OK, Authority
from authorities.services import frame, issuing
from field import selectors
from field.models import AuthorityRequest
from notices import services as notices
from occupants import places
from occupants.models import Place
from railroad import selectors as railroad
from railroad import services as people
from railroad import territory as stored
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import grants, releases, requests
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Territory

State = AuthorityRequest.State
MOST_WAITING = 3
_RULE = "6.3"


def ask(
    *, draft: Draft, actor: Employee, location: str, enters_at: str = "", signal_circuits: str = "", remarks: str = ""
) -> AuthorityRequest:
    """What could never be granted is refused now. A lap is not: the desk may shorten it, or wait for the track."""
    with writing(
        lambda held: drafts.subdivision_ids(held, draft.limits), actor=actor, refused="authority_request.refused"
    ) as write:
        holder = railroad.holder(draft.holder)
        write.require_word_of(holder)
        write.attempt, write.holder = f"The request of {holder.title}", holder.name
        _, use = planning.resolve(write.territory, draft)
        places.record_even_if_refused(write, holder, location, Place.Source.REQUEST, setting_on=use.spans)
        grants.check_form(use, until=draft.until, now=write.now)
        grants.check_method(write.territory, use, blocks_applied=True)
        people.require_qualified(holder, zone=write.zone)
        request = AuthorityRequest(
            holder=holder,
            asked=bodies.body_of(replace(draft, holder=holder.name)),
            summary=requests.summary(write.territory, use, draft.until, now=write.now),
            location=requests.whereabouts(write.territory, use, location, enters_at),
            remarks=" ".join(filter(None, (requests.signal_circuits(use, signal_circuits), remarks))),
        )
        return _file(write, request)


def ask_more_time(
    *, authority_id: int, actor: Employee, until: datetime, location: str, shared: str = "", remarks: str = ""
) -> AuthorityRequest:
    """It is granted as a replacement with the same limits, so a worker states its sharing (6.3)."""
    with frame.on_authority(authority_id, actor, "time_request") as (write, authority):
        write.require_word_of(authority.holder)
        frame.require_state(authority, AFTER_OK, rule="14.10")
        places.record_even_if_refused(write, authority.holder, location, Place.Source.REQUEST)
        use = authority.use
        grants.check_form(use, until=until, now=write.now)
        if authority.until is None or until <= authority.until:
            raise BadInput("until", "Give a time after the present limit." if authority.until else "It has no limit.")
        asked = bodies.body_of(replace(terms.restate(write.territory, authority), until=until))
        if not use.holder.is_train:
            releases.check_shared(shared, authorities.sharers(authority), whole=False)
            asked["shared"] = shared
        request = AuthorityRequest(
            holder=authority.holder,
            asked=asked,
            extends=authority,
            summary=f"More time on {requests.summary(write.territory, use, until, now=write.now, extended=True)}",
            location=releases.place(write.territory, use.limits, location, field="location")[0].first,
            remarks=remarks,
        )
        return _file(write, request)


def _file(write: Write, request: AuthorityRequest) -> AuthorityRequest:
    assert write.actor
    waiting = list(AuthorityRequest.objects.filter(holder=request.holder, state=State.REQUESTED))
    if any(each.summary == request.summary or (each.extends and each.extends == request.extends) for each in waiting):
        raise Refusal("already_requested", _RULE, "That request is on the desk already. Withdraw it to change it.")
    if len(waiting) >= MOST_WAITING:
        raise Refusal("too_many_requests", _RULE, f"{MOST_WAITING} requests are waiting. Withdraw one first.")
    request.subdivision_ids, request.requested_at, request.requested_by = write.subdivision_ids, write.now, write.actor
    request.save()
    summary = f"{request.holder.title}, at {request.location}, requested: {request.summary}"
    write.record("authority_request.made", summary, subject=request.subject, request=request.asked)
    return request


def as_it_stands(territory: Territory, request: AuthorityRequest) -> dict[str, Any]:
    """The body that would grant it now. More time never gives back track that was released while it waited."""
    if request.extends is None:
        return request.asked
    stated = {name: value for name, value in request.asked.items() if name in ("until", "shared")}
    return bodies.body_of(terms.restate(territory, request.extends)) | stated


def draft_of(territory: Territory, request: AuthorityRequest) -> Draft:
    body = bodies.NewAuthority(data=as_it_stands(territory, request))
    if not body.is_valid():
        raise BadInput("limits", "The request no longer reads as an authority.")
    return bodies.draft(body.validated_data)


def grant(*, request_id: int, draft: Draft, dispatcher: Employee) -> Authority:
    """Issue `draft`, changed or not, under every check. If that is refused, the request goes on waiting."""
    with _waiting(request_id) as request:
        territory = stored.held()
        if railroad.holder(draft.holder) != request.holder:
            raise BadInput("holder", f"This request is from {request.holder.title}.")
        if not set(drafts.subdivision_ids(territory, draft.limits)) & set(request.subdivision_ids):
            raise BadInput("limits", "These limits are not on the subdivision that was asked for.")
        request.changed = _differs(territory, request, draft)
        request.authority = issuing.issue_authority(draft=draft, dispatcher=dispatcher)
        answer = f"granted{', with changes,' if request.changed else ''} as {request.authority.title.lower()}."
        _close(request, State.GRANTED, answer, dispatcher)
        return request.authority


def _differs(territory: Territory, request: AuthorityRequest, granted: Draft) -> bool:
    """By the track covered, not by how its points were spelled."""

    def essence(draft: Draft) -> object:
        use = planning.resolve(territory, draft)[1]
        covered = [(each.span, each.proceeds and each.start) for each in use.limits]
        return draft.kind, draft.until, draft.voids, use.terms, covered

    try:
        return essence(draft_of(territory, request)) != essence(granted)
    except (BadInput, Refusal):
        return True


def decline(*, request_id: int, dispatcher: Employee, reason: str) -> AuthorityRequest:
    with _waiting(request_id) as request, writing(request.subdivision_ids, actor=dispatcher) as write:
        write.require_desk()
        request.reason = reason
        text = _close(request, State.DECLINED, f"declined: {reason}", dispatcher)
        notices.tell(
            write, request.holder, kind="request_answered", text=text, subject=request.subject, escalates=False
        )
        return request


def withdraw(*, request_id: int, actor: Employee) -> AuthorityRequest:
    with _waiting(request_id) as request, writing(request.subdivision_ids, actor=actor) as write:
        write.require_word_of(request.holder)
        _close(request, State.WITHDRAWN, "withdrawn.", actor)
        return request


@contextmanager
def _waiting(request_id: int) -> Iterator[AuthorityRequest]:
    """The row is locked before any track, so that a grant and a withdrawal cannot cross."""
    with transaction.atomic():
        request = selectors.requests().select_for_update(of=["self"], no_key=True).get(id=request_id)
        if request.state != State.REQUESTED:
            raise Refusal("wrong_state", _RULE, f"This request is already {request.state}.")
        try:
            yield request
            return
        except (BadInput, Refusal) as error:
            # The write inside has rolled itself back. Its refusal, in the journal, has still to commit.
            failure = error
    raise failure


def _close(request: AuthorityRequest, state: str, answer: str, actor: Employee) -> str:
    request.state, request.decided_at = state, clock.now()
    request.save()
    text = f"The request of {request.holder.title} ({request.summary.removesuffix('.')}) was {answer}"
    subdivisions = stored.current().subdivisions
    journal.record(
        event=f"authority_request.{state}",
        summary=text,
        actor=actor,
        subject=request.subject,
        holder=request.holder.name,
        subdivisions=[subdivisions[each].name for each in request.subdivision_ids if each in subdivisions],
        data={"authority": request.authority_id, "changed": request.changed},
    )
    return text
