"""Other work groups under a worker's authority (21.4.7)."""

from django.db.models import Q

from authorities import planning, selectors
from authorities.models import Share, State
from authorities.services import frame
from bulletins import groups
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Employee
from rulebook import permits
from rulebook.errors import Refusal


def share(*, authority_id: int, employee: str, actor: Employee) -> Share:
    with frame.on_authority(authority_id, actor, "sharing") as (write, authority):
        write.require_word_of(authority.holder)
        sharer = railroad.employee(employee)
        frame.require_state(authority, [State.IN_EFFECT], rule="21.4.7", advice="Only one in effect can be shared.")
        # A group that joined now would not have been briefed on the replacement that it is about to carry over to.
        planning.require_settled(authority)
        if sharer.holder == authority.holder or authority.shares.filter(employee=sharer, cleared_at=None).exists():
            raise Refusal("already_inside", "21.4.7", f"{sharer.name} is already under this authority.")
        permits.check_share(authority.use, selectors.sharers(authority))
        groups.require_room(authority.holder, [sharer])
        people.require_qualified(sharer.holder, zone=write.zone)
        summary = f"{sharer.name} was briefed, repeated, and shares {authority.title.lower()}."
        frame.record(write, authority, "shared", summary, employee=sharer.username)
        return Share.objects.create(authority=authority, joined_under=authority, employee=sharer, joined_at=write.now)


def clear(*, authority_id: int, share_id: int, actor: Employee) -> Share:
    """A share moves on to a replacement, so it is also found by the authority that it joined or is about to join."""
    known_by = Q(authority=authority_id) | Q(joined_under=authority_id) | Q(authority__replacements=authority_id)
    now_under = Share.objects.filter(known_by).values_list("authority", flat=True).distinct().get(id=share_id)
    with frame.on_authority(now_under, actor, "clearing") as (write, authority):
        found = authority.shares.select_related("employee").get(id=share_id)
        if actor != found.employee:
            write.require_word_of(authority.holder)
        if found.cleared_at:
            raise Refusal("wrong_state", "21.4.7", f"{found.employee.name} is already clear.")
        found.cleared_at = write.now
        found.save()
        summary = f"{found.employee.name} is clear of {authority.title.lower()}."
        frame.record(write, authority, "share_cleared", summary, employee=found.employee.username)
        return found
