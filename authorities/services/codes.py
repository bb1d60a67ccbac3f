"""The release code. It is in no journal entry and no answer, except the sealed copy on the device that has it."""

import secrets
from collections.abc import Sequence
from functools import partial

from django.db.models import F

from authorities.models import Authority, ReleaseCode
from authorities.services import frame
from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write
from rulebook import release_codes
from rulebook.errors import Forbidden, Refusal
from rulebook.release_codes import DIGITS, RULE


def give(authority: Authority, device_id: int) -> None:
    code = f"{secrets.randbelow(10**DIGITS):0{DIGITS}}"
    ReleaseCode.objects.create(authority=authority, device_id=device_id, code=code)


def carry_over(old: Authority, new: Authority) -> None:
    """A replacement taken by radio keeps the code. The device may be out of signal, so it cannot be a new one."""
    if kept := _of(old):
        ReleaseCode.objects.create(
            authority=new, device_id=kept.device_id, code=kept.code, wrong_tries=kept.wrong_tries
        )


def require(write: Write, authority: Authority, heard: str) -> None:
    """Before the desk gives up any of this authority's track on a word that it heard by radio."""
    kept = _of(authority)
    if kept is None or write.speaks_for(authority.holder):
        return
    assert write.actor
    row = ReleaseCode.objects.filter(pk=kept.pk)
    try:
        opened_by = release_codes.check(
            kept.lock, heard, holder=authority.holder_name, dispatcher=write.actor.id, now=write.now
        )
    except Refusal as refusal:
        if refusal.code == release_codes.WRONG:
            write.even_if_refused.append(partial(row.update, wrong_tries=F("wrong_tries") + 1))
        raise
    row.update(countersigned_at=None, countersigned_by=None)
    summary = f"The word of {authority.holder_name} on {authority.title.lower()} was taken with a {opened_by}."
    frame.record(write, authority, "unlocked", summary, by=opened_by)


def require_for(write: Write, authorities: Sequence[Authority], heard: str) -> None:
    """For several that end together. Only one of them has been acknowledged, so there is at most one code."""
    for each in authorities:
        require(write, each, heard)


def countersign(*, authority_id: int, supervisor: Employee, reason: str) -> Authority:
    """Stands in for the code once. It frees nothing: the holder's release is still taken by the desk."""
    with frame.on_authority(authority_id, supervisor, "countersignature") as (write, authority):
        if supervisor.role != Employee.Role.SUPERVISOR:
            raise Forbidden("Only a supervisor countersigns.")
        kept = _of(authority)
        if kept is None or authority.ended_at:
            raise Refusal("no_release_code", RULE, f"{authority.title} needs no release code.")
        kept.countersigned_at, kept.countersigned_by = write.now, supervisor
        kept.save()
        text = f"{supervisor.name} countersigned a release of {authority.title.lower()} without its code: {reason}"
        frame.record(write, authority, "release_countersigned", text, reason=reason)
        # If the device is not lost after all, its owner must learn that someone is giving up their track.
        notices.tell(
            write,
            authority.holder,
            kind="countersigned",
            text=text,
            subject=authority.subject,
            authority_id=authority.pk,
            escalates=False,
        )
        return authority


def _of(authority: Authority) -> ReleaseCode | None:
    return ReleaseCode.objects.filter(authority=authority).first()
