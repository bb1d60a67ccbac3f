"""Copies of notices for e-mail, SMS and webhooks: at least once each, and never in a dispatcher's way."""

from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from audit import clock
from notices import transport
from notices.models import Channel, Delivery, Notice
from railroad import selectors as railroad

LONGEST_WAIT = timedelta(minutes=15)


def post(notice: Notice, *, to_desk: bool = True) -> None:
    holder = notice.holder
    people = holder.posts.filter(ended_at=None).values("employee") if holder.is_train else [holder.employee_id]
    wanted = Q(audience=Channel.Audience.PERSON, employee__in=people)
    if to_desk and notice.subdivision_id:
        wanted |= Q(audience=Channel.Audience.DESK)
    # The title becomes a mail header, so it holds nobody's text. Its number lets a receiver drop a second copy.
    title = f"Clearpoint notice {notice.id}: {notice.kind.replace('_', ' ')}"
    queue(Channel.objects.filter(wanted, is_active=True), title, f"To {holder.title}: {notice.text}", notice)


def post_to_supervisors(*, subject: str, text: str) -> None:
    channels = Channel.objects.filter(audience=Channel.Audience.SUPERVISORS, is_active=True)
    queue(channels, f"Clearpoint escalation of {subject.replace(':', ' ').replace('_', ' ')}", text)


def queue(channels: Iterable[Channel], title: str, body: str, notice: Notice | None = None) -> list[Delivery]:
    if not (channels := list(channels)) or railroad.settings().is_training:
        return []
    now = clock.now()
    return Delivery.objects.bulk_create(
        Delivery(channel=channel, notice=notice, title=title, body=body, created_at=now, due_at=now)
        for channel in channels
    )


def deliver() -> None:
    """Send what is due until nothing is. Several workers may run this at once."""
    while _deliver_one():
        pass


@transaction.atomic
def _deliver_one() -> bool:
    due = Delivery.objects.filter(sent_at=None, due_at__lte=clock.now())
    # The channel's row is held during the send. So a slow channel ties up one thread and no more, and if the worker
    # dies the lock goes with it and the delivery is still due.
    waiting = Channel.objects.filter(Exists(due.filter(channel=OuterRef("id"))), is_active=True)
    channel = waiting.select_for_update(skip_locked=True, no_key=True).first()
    delivery = due.filter(channel=channel).order_by("due_at", "id").first() if channel else None
    if channel is None or delivery is None:
        return False
    delivery.error = transport.send(channel.url, title=delivery.title, body=delivery.body)
    delivery.attempts += 1
    if delivery.error:
        delivery.due_at = clock.now() + min(timedelta(seconds=2 ** min(delivery.attempts, 10)), LONGEST_WAIT)
    else:
        delivery.sent_at = clock.now()
    delivery.save()
    return True
