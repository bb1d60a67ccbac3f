from datetime import timedelta

import time_machine
from django.utils import timezone

from audit.models import Entry
from notices import outbox
from notices.models import Delivery
from tests.notices.receivers import Mailbox, Webhook
from tests.railway import T1


def channel(shift, receiver, audience="desk", **more):
    return shift.post("channels/", {"name": "Out", "url": receiver.url, "audience": audience, **more}, "sam").ok


def raise_notice(shift, text="Rough."):
    shift.work(T1, "12", "20").ok
    shift.bulletin("A", "14", "15", mph=10, text=text).ok


def test_users_text_becomes_neither_a_mail_header_nor_markup(shift):
    with Mailbox() as mailbox:
        channel(shift, mailbox)
        raise_notice(shift, "Rough.\r\nBcc: other@example.com\r\n<script>x</script>")
        outbox.deliver()
    [message] = mailbox.messages
    assert (message["Subject"], message["Bcc"]) == (f"Clearpoint notice {shift.notices(T1)[0]['id']}: bulletin", None)
    assert message.get_content_type() == "text/plain"
    assert "<script>x</script>" in message.get_content()


def test_a_personal_channel_gets_only_that_persons_notices_and_their_trains(shift):
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": []}).ok
    with Webhook() as gus, Webhook() as amy, Webhook() as supervisors:
        channel(shift, gus, "person", employee="gus")
        channel(shift, amy, "person", employee="amy")
        channel(shift, supervisors, "supervisors")
        raise_notice(shift)
        outbox.deliver()
        outbox.deliver()
    assert [len(each.messages) for each in (gus, amy, supervisors)] == [1, 0, 0]


def test_a_failure_is_visible_and_retried_with_a_growing_wait(shift):
    with Webhook() as hook, time_machine.travel(timezone.now().replace(microsecond=0), tick=False) as clock:
        hook.status = 500
        channel(shift, hook)
        raise_notice(shift)
        tries = []
        for _ in range(8):
            outbox.deliver()
            tries.append(len(hook.messages))
            clock.shift(timedelta(seconds=1))
        assert tries == [1, 1, 2, 2, 2, 2, 3, 3]
        assert shift.get("failed-deliveries/")["results"][0]["attempts"] == 3
        assert "Delivery failing" in [item["title"] for item in shift.get("desk/board/", desk="South")["attention"]]
        hook.status = 200
        clock.shift(60)
        outbox.deliver()
    assert (Delivery.objects.get().error, shift.get("failed-deliveries/")["results"]) == ("", [])


def test_a_channels_url_is_checked_and_never_shown_again(shift):
    body = {"name": "Hook", "audience": "desk", "url": "json://user:hunter2@127.0.0.1:9/"}
    assert shift.post("channels/", body).status == 403
    shift.post("channels/", body | {"url": "nonsense"}, "sam").invalid("url")
    added = shift.post("channels/", body, "sam").ok
    assert "hunter2" not in str([added, shift.get("channels/", "sam"), list(Entry.objects.values())])
