"""Raising and closing notices. A notice commits with the change that it tells of."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from audit import clock
from notices import outbox
from notices.models import OPEN, Deadline, Notice
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook.errors import Forbidden

ESCALATION = "escalation"


class Word(NamedTuple):
    """A notice that is still to be raised."""

    write: Write
    holder: Holder
    kind: str
    text: str
    subject: str = ""
    authority_id: int | None = None
    bulletin_id: int | None = None


def tell(
    write: Write,
    holder: Holder,
    *,
    kind: str,
    text: str,
    subject: str = "",
    authority_id: int | None = None,
    bulletin_id: int | None = None,
    escalates: bool = True,
) -> Notice:
    return tell_all([Word(write, holder, kind, text, subject, authority_id, bulletin_id)], escalates=escalates)[0]


def tell_all(words: Sequence[Word], *, escalates: bool = True) -> list[Notice]:
    raised = _raise(words)
    outbox.post(*raised)
    if escalates and words:
        wait = timedelta(minutes=words[0].write.settings.escalation_minutes)
        Deadline.objects.bulk_create(
            _deadline(word.write, "notice.unacknowledged", notice.id, notice.raised_at + wait)
            for word, notice in zip(words, raised, strict=True)
        )
    return raised


def tell_supervisors(
    write: Write, *, text: str, subject: str, authority_id: int | None = None, bulletin_id: int | None = None
) -> None:
    supervisors = railroad.holders().filter(employee__in=railroad.supervisors().order_by())
    write.record("notice.escalated", f"Escalated: {text}", subject=subject)
    words = [Word(write, each, ESCALATION, text, subject, authority_id, bulletin_id) for each in supervisors]
    raised = _raise(words)
    outbox.post(*raised, to_desk=False)
    outbox.post_to_supervisors(subject=subject, text=text, notice=next(iter(raised), None))


def _raise(words: Sequence[Word]) -> list[Notice]:
    raised = Notice.objects.bulk_create(
        Notice(
            holder=word.holder,
            kind=word.kind,
            text=word.text,
            subject=word.subject,
            subdivision_id=next(iter(word.write.subdivision_ids), None),
            authority_id=word.authority_id,
            bulletin_id=word.bulletin_id,
            raised_at=word.write.now,
        )
        for word in words
    )
    for word, notice in zip(words, raised, strict=True):
        word.write.told.add((word.holder.id, word.subject, word.kind))
        summary, about = f"Notice to {word.holder.title}: {word.text}", {"kind": word.kind, "about": word.subject}
        word.write.record("notice.raised", summary, subject=f"notice:{notice.id}", holder=word.holder.name, **about)
    return raised


def acknowledge(*, notice_id: int, actor: Employee) -> Notice:
    """By the holder on a device, or by the dispatcher who heard it on the radio. A second time changes nothing."""
    notice = Notice.objects.select_related("holder__employee").get(id=notice_id)
    with writing([notice.subdivision_id] if notice.subdivision_id else [], actor=actor) as write:
        own = write.speaks_for(notice.holder)
        if not own and (notice.kind == ESCALATION or not write.has_desk()):
            raise Forbidden(f"Only {notice.holder.title}, or the dispatcher who has the desk, can acknowledge this.")
        _close(write, [notice_id], via="device" if own else "radio")
        if notice.kind != ESCALATION:
            write.touch(holders=[notice.holder_id])
    notice.refresh_from_db()
    return notice


def close_as_read(write: Write, notice_ids: Sequence[int]) -> None:
    """The holder has repeated or acknowledged an authority that says the same."""
    if notice_ids:
        _close(write, _unlocked(notice_ids), via="authority")


def _close(write: Write, notice_ids: Sequence[int], *, via: str) -> None:
    found = Notice.objects.filter(OPEN, id__in=notice_ids).select_related("holder__employee").order_by("id")
    closed = list(found.select_for_update(of=["self"], no_key=True))
    found.update(acknowledged_at=write.now, acknowledged_by=write.actor, acknowledged_via=via)
    how = "with its authority" if via == "authority" else f"by {via}"
    for notice in closed:
        summary = f"{notice.holder.title} acknowledged {how}: {notice.text}"
        data: dict[str, Any] = {"via": via, "late": notice.escalated_at is not None, "about": notice.subject}
        write.record("notice.acknowledged", summary, subject=f"notice:{notice.id}", holder=notice.holder.name, **data)


def _unlocked(notice_ids: Sequence[int]) -> list[int]:
    """For a caller that holds the journal's head. Whoever has one of these rows locked is waiting for that head."""
    found = Notice.objects.filter(id__in=notice_ids).select_for_update(skip_locked=True, no_key=True)
    return list(found.values_list("id", flat=True))


def move(notice: Notice, subdivision_id: int) -> None:
    """Its holder has moved on, and the notice goes to the desk that has it now."""
    Notice.objects.filter(id__in=_unlocked([notice.id])).update(subdivision=subdivision_id)


def withdraw_each(write: Write, notice_ids: Sequence[int]) -> None:
    """Close notices of what has ended or changed. The journal keeps that they were never acknowledged."""
    if notice_ids:
        _withdraw(Notice.objects.filter(id__in=_unlocked(notice_ids)), lambda _: write, write.now)


def withdraw(write: Write, *, subject: str, kinds: Collection[str]) -> None:
    """Close reminders that have nothing left to remind of."""
    withdraw_all({subject: write}, kinds=kinds)


def withdraw_all(writes: Mapping[str, Write], *, kinds: Collection[str]) -> None:
    """The same for several subjects, each with its own part of one write."""
    if writes:
        found = Notice.objects.filter(subject__in=list(writes), kind__in=kinds)
        _withdraw(found, writes.__getitem__, next(iter(writes.values())).now)


def outdate(*, subject: str, kinds: Collection[str]) -> None:
    """They stay open, as a record to be read, but a copy that is still to be sent would now mislead."""
    _outdate(Notice.objects.filter(subject=subject, kind__in=kinds, outdated_at=None), clock.now())


def stand_down(*, subject: str, text: str) -> None:
    """What supervisors were alarmed about has ended. Their channels are told so, in place of any unsent alarm."""
    outdate(subject=subject, kinds=[ESCALATION])
    outbox.post_ending_to_supervisors(subject=subject, text=text)


def _outdate(found: QuerySet[Notice], now: datetime) -> None:
    unlocked = found.select_for_update(skip_locked=True, no_key=True)  # As in `_unlocked`.
    Notice.objects.filter(id__in=unlocked.values("id")).update(outdated_at=now)


def _withdraw(found: QuerySet[Notice], write_for: Callable[[str], Write], now: datetime) -> None:
    standing = found.filter(OPEN | Q(withdrawn_at=None, outdated_at=None)).order_by("id")
    rows = list(standing.values_list("acknowledged_at", "id", "subject", "holder__name", "text"))
    # One that was acknowledged is closed already, but a copy of it may still be waiting in the outbox.
    if acknowledged := [row[1] for row in rows if row[0]]:
        _outdate(Notice.objects.filter(id__in=acknowledged), now)
    if not (still_open := [row[1:] for row in rows if not row[0]]):
        return
    Notice.objects.filter(id__in=[row[0] for row in still_open]).update(withdrawn_at=now)
    for id, subject, holder, text in still_open:
        summary = f"No longer applies: {text}"
        write_for(subject).record("notice.withdrawn", summary, subject=f"notice:{id}", holder=holder)


def set_deadline(write: Write, kind: str, subject_id: int, due_at: datetime) -> None:
    """At `due_at` the handler registered for `kind` runs once, with this write's subdivision locked."""
    _deadline(write, kind, subject_id, due_at).save()


def _deadline(write: Write, kind: str, subject_id: int, due_at: datetime) -> Deadline:
    subdivision_id = next(iter(write.subdivision_ids), None)
    return Deadline(kind=kind, subject_id=subject_id, subdivision_id=subdivision_id, due_at=due_at)


def set_time_limit(write: Write, prefix: str, subject_id: int, until: datetime) -> None:
    """The two deadlines of a time limit: `<prefix>.warning` and `<prefix>.overdue`."""
    warn_at = max(write.now, until - timedelta(minutes=write.settings.warning_minutes))
    set_deadline(write, f"{prefix}.warning", subject_id, min(warn_at, until))
    set_deadline(write, f"{prefix}.overdue", subject_id, until)
