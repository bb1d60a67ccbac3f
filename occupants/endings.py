"""Someone on the track whose phone has been signed out. The desk raises them by radio, as with any notice."""

from collections.abc import Sequence
from datetime import datetime

from audit import clock
from notices import services as notices
from notices.models import OPEN, Notice
from occupants import selectors
from railroad import selectors as railroad
from railroad import territory as stored
from railroad.ending_access import Cause, Teller, tells
from railroad.models import Employee, Holder, Subdivision
from railroad.writes import Write, writing
from rulebook import names
from rulebook.need_to_know import Presence
from rulebook.territory import Territory

KIND = "signed_out"


def _where(employee: Employee) -> list[int]:
    return _subdivisions(_presences(stored.held(), employee.holder, clock.now()))


def _tell_the_desks(write: Write, employee: Employee, cause: Cause) -> None:
    """The notice is the person's own, so that no other member of their crew can acknowledge it in their place."""
    subject, theirs = f"employee:{employee.id}", _presences(write.territory, employee.holder, write.now)
    notices.withdraw(write, subject=subject, kinds=[KIND])
    for party_id in dict.fromkeys(each.party.id for each in theirs):
        under = [each for each in theirs if each.party.id == party_id]
        # Deactivation takes them off the crew list, and then only the train is known to be there.
        holder = railroad.holders().get(id=party_id) if cause == Cause.DEACTIVATED else employee.holder
        text = _wording(employee, cause, under)
        for subdivision_id in _one_for_each_desk(under):
            notices.tell(write.on(subdivision_id), holder, kind=KIND, text=text, subject=subject)


tells(Teller(_where, _tell_the_desks))


def signed_in_again(employee: Employee) -> None:
    """On a phone, so the desk need not raise them about it, and the phone must not say that it gets nothing."""
    with writing([], actor=employee) as write:
        notices.withdraw(write, subject=f"employee:{employee.id}", kinds=[KIND])


def follow_or_withdraw(write: Write) -> None:
    """Such a notice goes to the desk that has its holder, for as long as they are on the track."""
    if not (write.touched_holders or write.touched_claims - write.new_claims):
        return
    for notice in Notice.objects.filter(OPEN, kind=KIND).select_related("holder__employee"):
        on = _subdivisions(_presences(write.territory, notice.holder, write.now))
        if not on:
            notices.withdraw_each(write, [notice.id])
        elif notice.subdivision_id not in on:
            notices.move(notice, on[-1])


def _wording(employee: Employee, cause: Cause, under: Sequence[Presence]) -> str:
    who = f"{employee.name}, of the crew of {under[0].party.title}," if under[0].party.is_train else employee.name
    until = " until they sign in again" if employee.has_access else ""
    held = names.listed(dict.fromkeys(each.described for each in under))
    return (
        f"{who} {cause.said}, and gets no authority or notice by phone{until}. Keep in touch by radio. "
        f"This changes nothing in {held}."
    )


def _presences(territory: Territory, holder: Holder, now: datetime) -> list[Presence]:
    """A person is also wherever the train that they crew is."""
    ids = [each.id for each in railroad.holders_for(holder.employee)] if holder.employee else [holder.id]
    return sorted(selectors.presences_of(territory, ids, now=now), key=lambda each: each.claim_id)


def _subdivisions(presences: Sequence[Presence]) -> list[int]:
    return list(dict.fromkeys(span.subdivision_id for each in presences for span in each.spans))


def _one_for_each_desk(presences: Sequence[Presence]) -> list[int]:
    on = _subdivisions(presences)
    desks = dict(Subdivision.objects.filter(id__in=on).values_list("id", "desk"))
    return list({desks[each]: each for each in on}.values())
