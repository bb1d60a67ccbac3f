"""Queueing copies of notices for e-mail, SMS and webhooks, in the write that raises them. `sending` sends them."""

from collections.abc import Collection, Iterable
from datetime import timedelta

from django.db.models import Q

from audit import clock
from notices.models import Channel, Delivery, Notice
from railroad import selectors as railroad
from railroad.models import CrewPost

LONGEST_WAIT = timedelta(minutes=1)  # Between tries. Every later message to that recipient waits as long.


def post(*notices: Notice, to_desk: bool = True, only: Collection[int] | None = None) -> None:
    """`only` are the ids of the people who are to hear, when the others have heard already."""
    if not notices:
        return
    # Who hears a holder's notices, as pairs of holder and employee.
    hearers = {(each.holder_id, each.holder.employee_id) for each in notices if not each.holder.is_train}
    trains = {each.holder_id for each in notices if each.holder.is_train}
    hearers.update(CrewPost.objects.filter(train__in=trains, ended_at=None).values_list("train", "employee"))
    hearers = {each for each in hearers if only is None or each[1] in only}
    personal = Q(audience=Channel.Audience.PERSON, employee__in={employee for _, employee in hearers})
    channels = list(Channel.objects.filter(personal | Q(audience=Channel.Audience.DESK), is_active=True))
    deliveries: list[Delivery] = []
    for notice in notices:
        for_desk = to_desk and notice.subdivision_id is not None
        wanted = [
            each
            for each in channels
            if (for_desk if each.audience == Channel.Audience.DESK else (notice.holder_id, each.employee_id) in hearers)
        ]
        # The title becomes a mail header, so it holds nobody's text. Its number lets a receiver drop a second copy.
        title = f"Clearpoint notice {notice.id}: {notice.kind.replace('_', ' ')}"
        deliveries += _addressed(wanted, title, f"To {notice.holder.title}: {notice.text}", notice)
    _stored(deliveries)


def post_to_supervisors(*, subject: str, text: str, notice: Notice | None = None) -> None:
    """`notice` is any one supervisor's notice of it, which says whether it is still true."""
    channels = Channel.objects.filter(audience=Channel.Audience.SUPERVISORS, is_active=True)
    queue(channels, f"Clearpoint escalation of {subject.replace(':', ' ').replace('_', ' ')}", text, notice)


def post_ending_to_supervisors(*, subject: str, text: str) -> None:
    theirs = Q(audience=Channel.Audience.SUPERVISORS) | Q(employee__in=railroad.supervisors().order_by())
    queue(Channel.objects.filter(theirs, is_active=True), f"Clearpoint end of {subject.replace(':', ' ')}", text)


def queue(channels: Iterable[Channel], title: str, body: str, notice: Notice | None = None) -> list[Delivery]:
    return _stored(_addressed(channels, title, body, notice))


def _addressed(channels: Iterable[Channel], title: str, body: str, notice: Notice | None) -> list[Delivery]:
    now = clock.now()
    return [
        Delivery(channel=channel, notice=notice, title=title, body=body, created_at=now, due_at=now)
        for channel in channels
    ]


def _stored(deliveries: list[Delivery]) -> list[Delivery]:
    return Delivery.objects.bulk_create(deliveries) if deliveries and not railroad.settings().is_training else []


def deliver() -> None:
    from notices import sending  # It raises notices of its own, so it imports this module.

    sending.deliver()
