"""Raising and closing notices. A notice commits with the change that it tells of."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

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
    supervisors = railroad.holders().filter(employee__role=Employee.Role.SUPERVISOR, employee__is_active=True)
    write.record("notice.escalated", f"Escalated: {text}", subject=subject)
    words = [Word(write, each, ESCALATION, text, subject, authority_id, bulletin_id) for each in supervisors]
    outbox.post(*_raise(words), to_desk=False)
    outbox.post_to_supervisors(subject=subject, text=text)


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
        via = "device" if own else "radio"
        closed = Notice.objects.filter(OPEN, id=notice_id).update(
            acknowledged_at=write.now, acknowledged_by=actor, acknowledged_via=via
        )
        if closed:
            summary = f"{notice.holder.title} acknowledged by {via}: {notice.text}"
            write.subject, write.holder = f"notice:{notice.id}", notice.holder.name
            late = notice.escalated_at is not None
            write.record("notice.acknowledged", summary, via=via, late=late, about=notice.subject)
    notice.refresh_from_db()
    return notice


def withdraw(write: Write, *, subject: str, kinds: Collection[str]) -> None:
    """Close reminders that have nothing left to remind of."""
    withdraw_all({subject: write}, kinds=kinds)


def withdraw_all(writes: Mapping[str, Write], *, kinds: Collection[str]) -> None:
    """The same for several subjects, each with its own part of one write."""
    found = Notice.objects.filter(OPEN, subject__in=list(writes), kind__in=kinds).order_by("id")
    if not (rows := list(found.values_list("id", "subject", "holder__name", "text"))):
        return
    Notice.objects.filter(id__in=[row[0] for row in rows]).update(withdrawn_at=next(iter(writes.values())).now)
    for id, subject, holder, text in rows:
        writes[subject].record("notice.withdrawn", f"No longer applies: {text}", subject=f"notice:{id}", holder=holder)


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
