"""What a channel gets after an outage, and what one dead address does to the others."""

import pytest
from apprise.plugins.base import NotifyBase

from audit.models import Entry
from authorities.models import ReleaseCode
from authorities.services import codes
from notices import outbox, sending, transport
from notices.models import WAITING, Delivery
from railroad.models import Employee
from tests.accounts.holdings import account
from tests.notices.receivers import Mailbox, Webhook
from tests.occupants.steps import call
from tests.railway import T1
from tests.shift import later, limit

GOOD, DEAD = "crew@example.com", "gone@example.com"


@pytest.fixture
def hook(shift, clock):
    with Webhook() as hook:
        shift.grant(shift.work(T1, "12", "20"))
        shift.post("channels/", {"name": "Out", "url": hook.url, "audience": "desk"}, "sam").ok
        hook.status = 503
        yield hook


@pytest.fixture
def work(clock):
    def work(seconds, every=1):
        for _ in range(0, seconds, every):
            outbox.deliver()
            clock.wait(seconds=every, worker=False)

    return work


def after_the_outage(hook, work):
    hook.messages.clear()
    hook.status = 200
    work(80, every=20)
    assert not Delivery.objects.filter(WAITING).exists()
    return [each["message"] for each in hook.messages]


@pytest.fixture
def page(shift, client):
    def page():
        client.force_login(Employee.objects.get(username="sam"))
        return client.get("/settings/channels/").text

    return page


@pytest.mark.parametrize("acknowledged", [False, True])
def test_a_voided_restriction_is_not_sent_after_an_outage_and_the_rest_keep_their_order(
    shift, hook, work, acknowledged
):
    old = shift.bulletin("A", "14", "15", mph=25).ok
    work(8)
    if acknowledged:
        shift.acknowledge_notices(T1)
    shift.on_line(old, "void").ok
    work(4)
    shift.bulletin("A", "14", "15", mph=10).ok
    work(5)
    void, new = after_the_outage(hook, work)
    assert "is void" in void
    assert "10 MPH" in new


def test_an_acknowledged_notice_that_still_holds_is_sent_with_the_time_it_was_raised(shift, hook, work):
    shift.bulletin("A", "14", "15", mph=25).ok
    shift.acknowledge_notices(T1)
    work(180, every=60)
    [message] = after_the_outage(hook, work)
    assert message.startswith(f"2031-01-14 0300 AKST. To {T1}: ")


def test_a_warning_is_dropped_once_the_track_is_released_though_it_was_acknowledged(shift, clock, hook, work):
    foul = shift.grant(shift.foul("amy", "22", "24", until=later(minutes=30)))
    clock.wait(minutes=29)
    assert [each["kind"] for each in shift.notices("amy")] == ["time_limit"]
    shift.acknowledge_notices("amy")
    shift.release(foul).ok
    assert after_the_outage(hook, work) == []


@pytest.mark.parametrize(("acknowledged", "sent"), [(False, 1), (True, 0)])
def test_supervisors_are_not_told_late_of_a_silence_that_has_ended(shift, clock, work, acknowledged, sent):
    with Webhook() as hook:
        shift.post("channels/", {"name": "Out", "url": hook.url, "audience": "supervisors"}, "sam").ok
        shift.grant(shift.work(T1, "12", "20"))
        shift.bulletin("A", "14", "15", mph=25).ok
        clock.wait(minutes=30)
        if acknowledged:
            shift.acknowledge_notices(T1)
        assert len(after_the_outage(hook, work)) == sent


def ended_emergency(shift):
    shift.post(f"hazards/{call(shift).ok['id']}/clear/", {"reported_by": "sam"}).ok


def released_lap(shift):
    paper = {"number": 1, "ok_at": later(hours=-1), "initials": "RO"}
    shift.grant(shift.work("bob", "12", "18"))
    body = {"kind": "track_warrant", "holder": T1, "limits": [limit("12", "18", "proceed")], "paper": paper}
    shift.release(shift.post("authorities/late-entries/", body).ok).ok


def cancelled_order(shift):
    order = shift.post("general-orders/", {"title": "Speed", "text": "All trains 10 MPH."}, "sam").ok
    shift.post(f"general-orders/{order['id']}/cancel/", user="sam").ok


def cancelled_relief(shift):
    relief = shift.act(shift.grant(shift.work("amy", "12", "18")), "relief", employee="bob").ok
    shift.act(relief, "hand-over", "sam", reason="No answer").ok
    shift.act(relief, "cancel").ok


def test_cancelling_a_relief_leaves_the_word_of_a_countersigned_release(shift):
    held = shift.grant(shift.work("amy", "12", "18"))
    ReleaseCode.objects.create(authority_id=held["id"], device_id=1, code="123456")
    relief = shift.act(held, "relief", employee="bob").ok
    shift.act(relief, "hand-over", "sam", reason="No answer").ok
    codes.countersign(authority_id=held["id"], supervisor=Employee.objects.get(username="sam"), reason="Phone lost")
    shift.act(relief, "cancel").ok
    assert ["Phone lost" in each["text"] for each in shift.notices("amy", kind="countersigned")] == [True]


def desk_taken_again(shift):
    account(shift, "dora", "suspend").ok
    shift.post("desks/South/take/", user="dean").ok


@pytest.mark.parametrize(
    ("happens", "to", "said"),
    [
        (ended_emergency, {"audience": "supervisors"}, ["no longer applies"]),
        (ended_emergency, {"audience": "person", "employee": "sam"}, ["no longer applies"]),
        (released_lap, {"audience": "supervisors"}, []),
        (desk_taken_again, {"audience": "supervisors"}, []),
        (cancelled_order, {"audience": "person", "employee": "amy"}, ["is cancelled"]),
        (cancelled_relief, {"audience": "person", "employee": "amy"}, []),
    ],
)
def test_nothing_that_has_ended_is_sent_as_if_it_stood(shift, work, happens, to, said):
    with Webhook() as hook:
        shift.post("channels/", {"name": "Out", "url": hook.url, **to}, "sam").ok
        happens(shift)
        sent = after_the_outage(hook, work)
    assert [words in message for words, message in zip(said, sent, strict=True)] == [True] * len(said)
    assert Delivery.objects.exclude(dropped_at=None).exists()


@pytest.mark.parametrize("others", [f"&to={DEAD},{GOOD}", f"&to={GOOD}&cc={DEAD}", f"&to={DEAD}&bcc={GOOD}&retry=2"])
def test_a_dead_address_neither_repeats_nor_holds_up_the_good_ones_messages(shift, work, page, others):
    with Mailbox() as mailbox:
        mailbox.dead.add(DEAD)
        url = mailbox.url.partition("&")[0] + others
        shift.post("channels/", {"name": "Crews", "url": url, "audience": "desk"}, "sam").ok
        shift.grant(shift.work(T1, "12", "20"))
        for first, last in (("14", "15"), ("16", "17")):
            shift.bulletin("A", first, last, mph=10).ok
            work(15)
        titles = [f"Clearpoint notice {id}: bulletin" for id in sorted(each["id"] for each in shift.notices(T1))]
        assert [each["Subject"] for each in mailbox.messages] == mailbox.titles_for(GOOD) == titles
        assert [each["address"] for each in shift.get("failed-deliveries/")["results"]] == [DEAD]
        assert (DEAD in page(), GOOD in page()) == (True, False)
        [item] = [each for each in shift.get("desk/board/", desk="South")["attention"] if "Deliv" in each["title"]]
        assert DEAD in item["text"]

        mailbox.dead.clear()
        work(60, every=20)
    assert mailbox.titles_for(DEAD) == mailbox.titles_for(GOOD) == titles


def test_retries_end_and_supervisors_hear_once_though_their_own_channel_is_dead_too(shift, hook, work, page):
    shift.post("channels/", {"name": "Theirs", "url": hook.url, "audience": "supervisors"}, "sam").ok
    shift.bulletin("A", "14", "15", mph=10).ok
    shift.bulletin("A", "16", "17", mph=10).ok
    work(70 * 60, every=60)
    assert not Delivery.objects.filter(WAITING).exists()
    lost = shift.get("failed-deliveries/", given_up="true")["results"]
    assert [each["attempts"] for each in lost if each["channel"] == "Out"] == [sending.MOST_TRIES] * 2
    assert Entry.objects.filter(event="channel.gave_up").count() == len(lost) == 4
    told = [each["text"] for each in shift.get("notices/", "sam", kind="escalation", holder="sam")["results"]]
    assert sorted(each.partition(" are not")[0] for each in told) == [
        f"Messages to 127.0.0.1 on the channel {name}" for name in ("Out", "Theirs")
    ]
    assert page().count("With the next message") == 2

    shift.bulletin("A", "18", "19", mph=10).ok
    assert len(after_the_outage(hook, work)) == 1
    assert page().count("With the next message") == 1
    assert "Not delivered in the last week" in page()


def test_an_old_message_is_tried_once(shift, clock, hook):
    shift.bulletin("A", "14", "15", mph=10).ok
    clock.wait(hours=2, worker=False)
    outbox.deliver()
    assert [each["attempts"] for each in shift.get("failed-deliveries/", given_up="true")["results"]] == [1]


def test_a_url_cannot_have_a_failure_called_a_success(hook):
    assert "could not be reached" in transport.send(f"{hook.url}&optional=yes", title="Test", body="Test")


def test_someone_who_leaves_a_crew_and_comes_back_is_sent_its_open_notice_again(shift):
    body = {"name": "Gus", "url": "json://127.0.0.1", "audience": "person", "employee": "gus"}
    shift.post("channels/", body, "sam").ok
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": []}).ok
    numbers = [shift.grant(shift.work(T1, "12", "20"))["number"]]
    shift.bulletin("A", "14", "15", mph=10).ok
    for conductor in ("hal", "gus"):
        shift.post("crew-reliefs/", {"train": T1, "conductor": conductor, "numbers": numbers}).ok
    assert Delivery.objects.filter(notice__kind="bulletin").count() == 2


SID = "AC" + "a" * 32


@pytest.mark.parametrize(
    ("url", "addresses"),
    [
        (f"twilio://{SID}:hunter2@19075550100/19075550101/19075550102", ["+19075550101", "+19075550102"]),
        ("clicksend://me:hunter2@19075550101/19075550102?batch=yes", ["19075550101", "19075550102"]),
        ("jsons://me:hunter2@hooks.example/hunter2?key=hunter2", ["hooks.example"]),
        ("pbul://hunter2/hunter2one/hunter2two", ["recipient 1", "recipient 2"]),
        ("slack://T1hunter2/B1hunter2/hunter2/#north/#south", ["#north", "#south"]),
        ("discord://123456789012345678901234/" + "hunter2" * 10, ["Discord"]),
    ],
)
def test_recipients_are_told_apart_and_named_without_a_secret(monkeypatch, url, addresses):
    assert transport.addresses(url) == addresses
    reached = []
    monkeypatch.setattr(NotifyBase, "notify", lambda service, **_: reached.append(len(service)) or True)
    assert transport.send(url, title="Test", body="Test", recipient=len(addresses) - 1) == ""
    assert reached == [1]
