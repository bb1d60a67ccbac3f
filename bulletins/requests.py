"""A foreman's request for a Form B, and the desk's answer (15.2.3)."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta

from bulletins import drafts, services
from bulletins.drafts import LineDraft
from bulletins.models import FormBRequest
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee, Holiday
from railroad.writes import Write, writing
from rulebook import restrictions, times
from rulebook.errors import BadInput, Refusal
from rulebook.restrictions import Form
from rulebook.territory import Territory

MOST_DAYS = 10  # The lines on one printed form.
FURTHEST = timedelta(days=366)


def request_form_b(
    *,
    actor: Employee,
    subdivision: str,
    first: str,
    last: str,
    first_day: date,
    time_from: str,
    time_until: str,
    last_day: date | None = None,
    foreman: str = "",
    track: str = "",
    short_flags: Sequence[str] = (),
    text: str = "",
    late_reason: str = "",
    location: str = "",
) -> FormBRequest:
    with writing(subdivision, actor=actor, refused="form_b_request.refused") as write:
        holder = railroad.employee(foreman or actor.username, field="foreman").holder
        write.require_word_of(holder)
        write.attempt, write.holder = f"The Form B request of {holder.title}", holder.name
        periods = _periods(write, first_day, last_day or first_day, time_from, time_until)
        request = FormBRequest(
            foreman=holder,
            subdivision_id=write.subdivision_ids[0],
            track=track,
            from_mp=first,
            to_mp=last,
            periods=[[starts.isoformat(), until.isoformat()] for starts, until in periods],
            short_flags=list(short_flags),
            text=text,
            requested_at=write.now,
        )
        planned = [
            drafts.plan(write.territory, request.subdivision_id, Form.B, draft, now=write.now)
            for draft in _lines(request)
        ]
        holidays = set(Holiday.objects.values_list("date", flat=True))
        due = restrictions.request_deadline(first_day, write.zone, weekend=write.settings.weekend, holidays=holidays)
        if write.now >= due:
            if not late_reason:
                detail = f"This request was due before {times.written(due, write.zone)}. A late one needs a reason."
                raise Refusal("late_request", "15.2.3", detail)
            request.late_reason = late_reason
        days = f", each day to {times.day(last_day)}" if last_day and len(periods) > 1 else ""
        when = f"from {times.written(periods[0][0], write.zone)} until {times.written(periods[0][1], write.zone)}"
        asked_from = f", asked from {location}" if location else ""
        request.summary = f"Form B {planned[0].restriction.where} {when}{days}{asked_from}."
        request.save()
        summary = f"{holder.title} requested a {request.summary}"
        write.record("form_b_request.made", summary, subject=f"form_b_request:{request.id}", late=request.late_reason)
        return request


def _periods(
    write: Write, first_day: date, last_day: date, time_from: str, time_until: str
) -> list[tuple[datetime, datetime]]:
    """Each day keeps its local times, so a period over a clock change is an hour longer or shorter."""
    today = times.local_date(write.now, write.zone)
    if not today - timedelta(days=1) <= first_day <= today + FURTHEST:
        raise BadInput("first_day", "The first day must be within the coming year.")
    if not 0 <= (last_day - first_day).days < MOST_DAYS:
        raise BadInput("last_day", f"A request covers from 1 to {MOST_DAYS} days.")
    days = [first_day + timedelta(days=offset) for offset in range((last_day - first_day).days + 1)]
    starts = [times.on_day(day, time_from, write.zone, field="time_from") for day in days]
    return [(each, times.next_after(each, time_until, write.zone, field="time_until")) for each in starts]


def _lines(request: FormBRequest) -> list[LineDraft]:
    return [
        LineDraft(
            track=request.track,
            first=request.from_mp,
            last=request.to_mp,
            starts=datetime.fromisoformat(starts),
            until=datetime.fromisoformat(until),
            foreman=request.foreman.name,
            text=request.text,
            short_flags=tuple(request.short_flags),
        )
        for starts, until in request.periods
    ]


def _coming(request: FormBRequest, now: datetime) -> list[LineDraft]:
    """Days that have gone by while the request waited are left off."""
    coming = [line for line in _lines(request) if line.until and line.until > now]
    if not coming:
        raise Refusal("too_late", "15.2.3", "The times of this request have passed. Decline it.")
    return coming


def obstacle(territory: Territory, request: FormBRequest, *, now: datetime) -> str:
    """Why it could not be approved as the track now stands, or nothing."""
    try:
        for line in _coming(request, now):
            drafts.plan(territory, request.subdivision_id, Form.B, line, now=now)
    except (BadInput, Refusal) as error:
        return error.detail
    return ""


def approve(
    *, request_id: int, dispatcher: Employee, first: str = "", last: str = "", time_from: str = "", time_until: str = ""
) -> FormBRequest:
    """A limit or a daily time that is given takes the place of the one asked for."""
    with _on_request(request_id, dispatcher) as (write, request):
        asked = _coming(request, write.now)
        given = [
            _retimed(
                replace(line, first=first or line.first, last=last or line.last), time_from, time_until, write.zone
            )
            for line in asked
        ]
        request.bulletin = services.issue(write, form=Form.B, lines=given, placed_by=request.foreman)
        answer = f"is approved as track bulletin {request.bulletin.id}."
        if given != asked:
            answer += f" It has been changed, and line 1 reads: {request.bulletin.lines.get(number=1).wording}"
        answer += " Compare it with the dispatcher before using it."
        return _answer(write, request, FormBRequest.State.APPROVED, answer)


def _retimed(line: LineDraft, time_from: str, time_until: str, zone: str) -> LineDraft:
    assert line.starts
    day = times.local_date(line.starts, zone)
    starts = times.on_day(day, time_from, zone, field="time_from") if time_from else line.starts
    until = times.next_after(starts, time_until, zone, field="time_until") if time_until else line.until
    return replace(line, starts=starts, until=until)


def decline(*, request_id: int, dispatcher: Employee, reason: str) -> FormBRequest:
    with _on_request(request_id, dispatcher) as (write, request):
        request.reason = reason
        return _answer(write, request, FormBRequest.State.DECLINED, f"is declined: {reason}")


def withdraw(*, request_id: int, actor: Employee) -> FormBRequest:
    """On the foreman's word, while it waits. Once it is approved, its lines are voided instead."""
    with _on_request(request_id, actor, foremans_word=True) as (write, request):
        _close(write, request, FormBRequest.State.WITHDRAWN, "is withdrawn.")
        return request


@contextmanager
def _on_request(
    request_id: int, actor: Employee, *, foremans_word: bool = False
) -> Iterator[tuple[Write, FormBRequest]]:
    subdivision_id = FormBRequest.objects.values_list("subdivision", flat=True).get(id=request_id)
    with writing([subdivision_id], actor=actor, refused="bulletin.refused") as write:
        request = FormBRequest.objects.get(id=request_id)
        if foremans_word:
            write.require_word_of(request.foreman)
        else:
            write.require_desk()
        write.attempt, write.subject = f"Form B request {request.id}", f"form_b_request:{request.id}"
        write.holder = request.foreman.name
        if request.state != FormBRequest.State.REQUESTED:
            raise Refusal("wrong_state", "15.2.3", f"This request is already {request.state}.")
        yield write, request


def _answer(write: Write, request: FormBRequest, state: str, answer: str) -> FormBRequest:
    text = _close(write, request, state, answer)
    notices.tell(write, request.foreman, kind="request_answered", text=text, subject=write.subject, escalates=False)
    return request


def _close(write: Write, request: FormBRequest, state: str, outcome: str) -> str:
    request.state, request.decided_at = state, write.now
    request.save()
    text = f"The request of {request.foreman.title} for a {request.summary.removesuffix('.')} {outcome}"
    write.record(f"form_b_request.{state}", text)
    return text
