"""The one gate for what a dispatcher may not do alone. Every write passes it after its own rules, before it commits.

An approval is for one request by one dispatcher on the track as it stood, and is used once.
"""

import hashlib
from typing import TYPE_CHECKING

from railroad.models import Approval, Desk
from rulebook import approvals, names
from rulebook.approvals import ApprovalNeeded, Kind, Need

if TYPE_CHECKING:
    from railroad.writes import Write

# These are left out of what the approver reads: the request says the same, and a number drawn now is never used.
_NOT_SHOWN = ("notice.", "authority.issued", "authority.ok_given", "bulletin.issued")


def require(write: "Write") -> None:
    found = [(need, _given(write, need)) for need in (*_countersignature(write), *_consents(write))]
    if missing := [need for need, approval in found if approval is None]:
        whose = names.listed(_whose(need) for need in missing)
        raise ApprovalNeeded(missing, f"This needs {whose}, which has been asked for.")
    about = [entry for entry in write.entries if not entry.event.startswith("notice.")]
    for _, approval in found:
        assert approval
        _use(write, approval, write.subject or (about[-1].subject if about else ""))


def ask(write: "Write", needed: ApprovalNeeded) -> None:
    """Called once the write has been rolled back. Asking twice for the same thing asks once."""
    assert write.actor
    for need in needed.needs:
        approval, is_new = Approval.objects.get_or_create(
            fingerprint=need.fingerprint,
            state=Approval.State.REQUESTED,
            lapses_at__gt=write.now,
            defaults={
                "kind": need.kind,
                "desk_id": need.desk_id,
                "subdivision_ids": write.subdivision_ids,
                "subject": write.subject,
                "holder": write.holder,
                "text": need.text,
                "details": list(need.details),
                "requested_by": write.actor,
                "requested_at": write.now,
                "lapses_at": write.now + approvals.GOOD_FOR,
            },
        )
        needed.conflicts.append({"holder": write.holder, "approval": approval.id, "kind": need.kind})
        if is_new:
            summary = f"{write.actor.name} asked for {_whose(need)}. {need.text}"
            write.record("approval.requested", summary, approval=approval.id, details=approval.details)


def _countersignature(write: "Write") -> list[Need]:
    removals = approvals.to_countersign(write.removals, write.restricted)
    if not removals:
        return []
    text = f"Remove protection: {'; '.join(each.text for each in removals)}."
    return [_need(write, Kind.COUNTERSIGNATURE, text, [each.key for each in removals])]


def _consents(write: "Write") -> list[Need]:
    if not write.other_desks:
        return []
    held = write.territory
    spans = (f"{held.subdivisions[span.subdivision_id].name}, {held.describe(span)}" for span in write.taken)
    text = f"{write.attempt.rstrip(',')}. It covers {'; '.join(spans)}."
    desks = Desk.objects.filter(name__in=write.other_desks).order_by("id")
    return [_need(write, Kind.CONSENT, text, [write.attempt, write.taken], desk.id) for desk in desks]


def _need(write: "Write", kind: Kind, text: str, what: list[object], desk_id: int | None = None) -> Need:
    assert write.actor
    stated = approvals.in_words(write.request, write.zone)
    same = repr([kind, desk_id, write.actor.id, write.holder, what, stated])
    outcome = [entry.summary for entry in write.entries if not entry.event.startswith(_NOT_SHOWN)]
    return Need(kind, hashlib.sha256(same.encode()).hexdigest(), text, [*outcome, *stated], desk_id)


def _given(write: "Write", need: Need) -> Approval | None:
    """It counts only while whoever gave it could still give it."""
    given = Approval.objects.filter(fingerprint=need.fingerprint, state=Approval.State.GIVEN, lapses_at__gt=write.now)
    found = given.select_related("answered_by", "desk")
    return next((each for each in found if each.answered_by and each.is_for(each.answered_by)), None)


def _use(write: "Write", approval: Approval, subject: str) -> None:
    assert approval.answered_by
    approval.state, approval.subject = Approval.State.USED, subject
    approval.save(update_fields=["state", "subject"])
    by, asker = approval.answered_by, approval.requested_by.name
    if approval.desk:
        event, summary = "boundary.consented", f"{by.name} consented for the {approval.desk.name} desk."
    else:
        event, summary = "removal.countersigned", f"{by.name} countersigned for {asker}, a trainee."
    write.record(event, f"{summary} {approval.text}", subject=subject, approval=approval.id, by=by.username)


def _whose(need: Need) -> str:
    if need.desk_id is None:
        return "a qualified dispatcher's countersignature"
    return f"the consent of the {Desk.objects.get(id=need.desk_id).name} desk"
