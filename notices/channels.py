"""Setting up where notices are copied to."""

from django.db import transaction

from audit import clock
from audit import services as journal
from notices import outbox, transport
from notices.models import WAITING, Channel, Delivery
from railroad import selectors as railroad
from railroad.ending_access import lock
from railroad.models import Employee
from rulebook.errors import BadInput, Forbidden


@transaction.atomic
def add(*, actor: Employee, name: str, url: str, audience: str, employee: str = "") -> Channel:
    if railroad.settings().is_training:
        raise Forbidden("Training sends nothing outside, so it has no channels.")
    transport.check(url)
    if (audience == Channel.Audience.PERSON) != bool(employee):
        raise BadInput("employee", "Name an employee for a personal channel, and only for one.")
    person = railroad.employee(employee) if employee else None
    if person and not lock(person).has_access:
        raise BadInput("employee", f"{person.why_no_access}.")
    channel = Channel.objects.create(name=name, url=url, audience=audience, employee=person)
    _record("channel.added", f"{actor.name} added the channel {name}.", channel, actor)
    return channel


@transaction.atomic
def remove(*, actor: Employee, channel_id: int) -> Channel:
    channel = Channel.objects.select_for_update(no_key=True).get(id=channel_id, is_active=True)
    channel.is_active, channel.url = False, ""
    channel.save()
    _record("channel.removed", f"{actor.name} removed the channel {channel.name}.", channel, actor)
    return channel


def close_those_of(employee: Employee) -> int:
    """For the ending of their access, which journals it. Returns how many they had."""
    return Channel.objects.filter(employee=employee, is_active=True).update(is_active=False, url="")


@transaction.atomic
def try_now(*, actor: Employee, channel_id: int) -> Channel:
    """Queue a test message, and stop the channel's failed deliveries waiting out their back-off."""
    channel = Channel.objects.select_for_update(no_key=True).get(id=channel_id, is_active=True)
    Delivery.objects.filter(WAITING, channel=channel).update(due_at=clock.now())
    outbox.queue([channel], "Clearpoint test", f"{actor.name} is testing the channel {channel.name}.")
    _record("channel.tested", f"{actor.name} tested the channel {channel.name}.", channel, actor)
    return channel


def _record(event: str, summary: str, channel: Channel, actor: Employee) -> None:
    data = {"audience": channel.audience, "employee": channel.employee.username if channel.employee else None}
    journal.record(event=event, summary=summary, actor=actor, subject=f"channel:{channel.id}", data=data)
