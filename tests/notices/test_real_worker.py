"""The real workers and broker, on the test database."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from notices import outbox
from notices.models import WAITING, Delivery
from tests.notices.receivers import Mailbox, Webhook
from tests.railway import T1
from tests.shift import later
from tests.stack import on_test_database, wait_until

pytestmark = pytest.mark.django_db(transaction=True)


def test_killing_the_workers_and_the_broker_mid_delivery_loses_no_notice(shift, tmp_path):
    with Webhook() as hook, Mailbox() as mailbox, on_test_database(tmp_path) as stack:
        for receiver in (hook, mailbox):
            shift.post("channels/", {"name": "Out", "url": receiver.url, "audience": "desk"}, "sam").ok
        stack.start()
        hook.open.clear()
        shift.grant(shift.work(T1, "12", "20"))
        shift.bulletin("A", "14", "15", mph=10).ok
        wait_until(lambda: hook.messages, "the webhook is holding a message")

        # A channel that hangs holds up no dispatcher, no deadline and no other channel.
        shift.foul("amy", "22", "24", until=later(seconds=3)).ok
        wait_until(
            lambda: any("overdue" in each["Subject"] for each in mailbox.messages), "the overdue notice is mailed"
        )
        assert len(hook.messages) == 1

        mailbox.open.clear()
        mailed = len(mailbox.messages)
        shift.bulletin("A", "16", "17", mph=10).ok
        wait_until(lambda: len(mailbox.messages) > mailed, "the mailbox is holding a message")
        for part in ("broker", "delivery", "worker"):
            stack.kill(part)
        shift.bulletin("A", "18", "19", mph=10).ok
        hook.open.set()
        mailbox.open.set()
        wait_until(lambda: not Delivery.objects.filter(WAITING).exists(), "everything is sent")

    raised = shift.get("notices/")["results"]
    wanted = {f"Clearpoint notice {each['id']}: {each['kind'].replace('_', ' ')}" for each in raised}
    assert sorted(each["kind"] for each in raised) == ["bulletin"] * 3 + ["overdue", "time_limit"]
    for titles in ([each["title"] for each in hook.messages], [each["Subject"] for each in mailbox.messages]):
        assert set(titles) >= {each for each in wanted if "time limit" not in each}  # Overdue took that one's place.
        assert len(titles) > len(set(titles))  # The one that was cut off was never marked sent, so it went again.


def test_a_channel_is_removed_without_waiting_for_its_send_and_gets_no_more(shift):
    with Webhook() as hook, ThreadPoolExecutor() as pool:
        channel = shift.post("channels/", {"name": "Out", "url": hook.url, "audience": "desk"}, "sam").ok
        for _ in range(2):
            shift.post(f"channels/{channel['id']}/test/", user="sam").ok
        hook.open.clear()
        sending = pool.submit(lambda: (outbox.deliver(), connection.close()))
        wait_until(lambda: hook.messages, "the webhook is holding a message")
        outbox.deliver()  # A second worker leaves the channel alone.
        shift.post(f"channels/{channel['id']}/remove/", user="sam").ok
        assert not sending.done()
        hook.open.set()
        sending.result()
    assert len(hook.messages) == 1
