"""Sending what is in the outbox. Each recipient gets its messages in the order raised, and none that is now untrue."""

from datetime import timedelta

from django.db import connection, transaction

from audit import clock
from notices import selectors, services, transport
from notices.models import OPEN, WAITING, Delivery, Notice
from notices.outbox import LONGEST_WAIT
from railroad.models import Desk
from railroad.templatetags.railroad import home_zone
from railroad.writes import writing
from rulebook import times

MOST_TRIES = 20  # About a quarter of an hour.
TOO_OLD_TO_RETRY = timedelta(hours=1)  # Or the line behind a dead address would grow without end.
_TURNS = 7306  # With a channel's id, an advisory lock.


def deliver() -> None:
    """Send what is due until nothing is. Several workers may run this at once."""
    while any([_take_turn(channel_id) for channel_id in _channels_due()]):  # noqa: C419 (every channel has its turn)
        pass


def _channels_due() -> list[int]:
    now = clock.now()
    heads = selectors.waiting().order_by("channel", "recipient", "id").distinct("channel", "recipient")
    return sorted({channel for channel, due_at in heads.values_list("channel", "due_at") if due_at <= now})


@transaction.atomic
def _take_turn(channel_id: int) -> bool:
    """Deal with one message, if nobody else is at this channel.

    So a slow channel ties up one thread and no more, and if the worker dies the lock goes with it and the message is
    still due. No row is locked during the send, so nobody who removes the channel waits for it.
    """
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s, %s)", [_TURNS, channel_id])
        if not cursor.fetchone()[0]:
            return False
    waiting = selectors.waiting().filter(channel=channel_id).select_related("channel")
    if unaddressed := list(waiting.filter(recipient=None).order_by("id")):
        _address(unaddressed)
        return True
    now = clock.now()
    heads = waiting.exclude(recipient=None).order_by("recipient", "id").distinct("recipient")
    due = [each for each in heads if each.due_at <= now]
    if due:
        _deal_with(min(due, key=lambda each: (each.attempts, each.id)))  # An address that hangs goes last.
    return bool(due)


def _address(deliveries: list[Delivery]) -> None:
    """Make each into one for each of the channel's recipients. They are made in order, so ids order every line."""
    first, *others = transport.addresses(deliveries[0].channel.url)
    Delivery.objects.filter(id__in=[each.id for each in deliveries]).update(recipient=0, address=first)
    same = ("channel_id", "notice_id", "title", "body", "created_at", "due_at")
    Delivery.objects.bulk_create(
        Delivery(recipient=recipient, address=address, **{name: getattr(each, name) for name in same})
        for each in deliveries
        for recipient, address in enumerate(others, start=1)
    )


def _deal_with(delivery: Delivery) -> None:
    notice = Notice.objects.filter(id=delivery.notice_id or 0).select_related("subdivision").first()
    if notice and not _is_still_true(notice):
        delivery.dropped_at = clock.now()
    else:
        _try(delivery, notice.subdivision.time_zone if notice and notice.subdivision else home_zone())
    delivery.save()
    if delivery.given_up_at:
        _report(delivery)


def _is_still_true(notice: Notice) -> bool:
    about, _, id = notice.subject.partition(":")
    if notice.kind == services.ESCALATION and about == "notice":  # It says that another is not acknowledged.
        return Notice.objects.filter(OPEN, id=id).exists()
    if notice.kind == services.ESCALATION and about == "desk":  # That it has no dispatcher.
        return Desk.objects.filter(id=id, dispatcher=None).exists()
    return notice.withdrawn_at is None and notice.outdated_at is None


def _try(delivery: Delivery, zone: str) -> None:
    # The time comes first, where a text message that is cut short still has it.
    body = f"{times.stamp(delivery.created_at, zone)}. {delivery.body}"
    delivery.error = transport.send(delivery.channel.url, title=delivery.title, body=body, recipient=delivery.recipient)
    delivery.attempts += 1
    now = clock.now()
    if not delivery.error:
        delivery.sent_at = now
    elif delivery.attempts >= MOST_TRIES or now - delivery.created_at > TOO_OLD_TO_RETRY:
        delivery.given_up_at = now
    else:
        delivery.due_at = now + min(timedelta(seconds=2**delivery.attempts), LONGEST_WAIT)


def _report(lost: Delivery) -> None:
    """Supervisors hear once until the address takes something again, since their own channel may be the dead one."""
    earlier = Delivery.objects.filter(
        channel=lost.channel_id, recipient=lost.recipient, id__lt=lost.id, dropped_at=None
    )
    last = earlier.exclude(WAITING).order_by("id").last()
    subject, where = f"channel:{lost.channel_id}", f"{lost.address or 'its address'} on the channel {lost.channel.name}"
    with writing([], actor=None) as write:
        summary = f"Gave up sending to {where}: {lost.title}."
        write.record("channel.gave_up", summary, subject=subject, notice=lost.notice_id, attempts=lost.attempts)
        if last is None or last.given_up_at is None:
            text = f"Messages to {where} are not being delivered. See Settings, Notification channels."
            services.tell_supervisors(write, text=text, subject=subject)
