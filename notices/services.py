"""Raising and closing notices. A notice commits with the change that it tells of."""

from collections.abc import Collection
from datetime import datetime, timedelta

from notices import outbox
from notices.models import OPEN, Deadline, Notice
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook.errors import Forbidden

ESCALATION = "escalation"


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
    notice = _raise(write, holder, kind, text, subject, authority_id, bulletin_id)
    outbox.post(notice)
    if escalates:
        wait = timedelta(minutes=write.settings.escalation_minutes)
        set_deadline(write, "notice.unacknowledged", notice.id, write.now + wait)
    return notice


def tell_supervisors(
    write: Write, *, text: str, subject: str, authority_id: int | None = None, bulletin_id: int | None = None
) -> None:
    supervisors = railroad.holders().filter(employee__role=Employee.Role.SUPERVISOR, employee__is_active=True)
    write.record("notice.escalated", f"Escalated: {text}", subject=subject)
    for supervisor in supervisors:
        outbox.post(_raise(write, supervisor, ESCALATION, text, subject, authority_id, bulletin_id), to_desk=False)
    outbox.post_to_supervisors(subject=subject, text=text)


def _raise(
    write: Write, holder: Holder, kind: str, text: str, subject: str, authority_id: int | None, bulletin_id: int | None
) -> Notice:
    notice = Notice.objects.create(
        holder=holder,
        kind=kind,
        text=text,
        subject=subject,
        subdivision_id=next(iter(write.subdivision_ids), None),
        authority_id=authority_id,
        bulletin_id=bulletin_id,
        raised_at=write.now,
    )
    summary = f"Notice to {holder.title}: {text}"
    write.record("notice.raised", summary, subject=f"notice:{notice.id}", holder=holder.name, kind=kind, about=subject)
    return notice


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
    for notice in Notice.objects.filter(OPEN, subject=subject, kind__in=kinds).select_related("holder"):
        notice.withdrawn_at = write.now
        notice.save(update_fields=["withdrawn_at"])
        summary = f"No longer applies: {notice.text}"
        write.record("notice.withdrawn", summary, subject=f"notice:{notice.id}", holder=notice.holder.name)


def set_deadline(write: Write, kind: str, subject_id: int, due_at: datetime) -> None:
    """At `due_at` the handler registered for `kind` runs once, with this write's subdivision locked."""
    subdivision_id = next(iter(write.subdivision_ids), None)
    Deadline.objects.create(kind=kind, subject_id=subject_id, subdivision_id=subdivision_id, due_at=due_at)


def set_time_limit(write: Write, prefix: str, subject_id: int, until: datetime) -> None:
    """The two deadlines of a time limit: `<prefix>.warning` and `<prefix>.overdue`."""
    warn_at = max(write.now, until - timedelta(minutes=write.settings.warning_minutes))
    set_deadline(write, f"{prefix}.warning", subject_id, min(warn_at, until))
    set_deadline(write, f"{prefix}.overdue", subject_id, until)
