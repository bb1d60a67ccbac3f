from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from authorities.models import Authority
from field.models import AuthorityRequest, Defect
from notices.models import Heartbeat
from notices.selectors import HEARTBEAT_LATE
from signaling.models import Trouble
from tests.browser.phone import SCREEN, Phone

LENGTHEN_THE_KEPT_COPY = """async () => {
  const { load, save } = await import("/static/field/storage.js");
  const copy = await load("copy");
  copy.authorities[0].document = copy.authorities[0].document.replaceAll("MP 18", "MP 28");
  await save("copy", copy);
}"""
STAYS_UNDER_A_FINGER = """async () => {
  const { changed, state } = await import("/static/field/state.js");
  const button = document.querySelector("#screen .button");
  button.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
  state.places.version += "-changed";
  changed();
  await new Promise((resolve) => setTimeout(resolve, 200));
  return button.isConnected;
}"""


@pytest.fixture
def phone(visit):
    return Phone(visit("/", "amy", **SCREEN))


@pytest.fixture
def held(shift, phone):
    warrant = shift.work("amy", "MP 12", "MP 18", electronic=True).ok
    phone.tick_each_line()
    phone.save(press="Acknowledge")
    expect(phone.status("Track warrant")).to_have_text("In effect")
    return warrant


def test_an_authority_is_requested_granted_read_offline_checked_and_released(desk, phone):
    expect(phone.screen).to_contain_text("You hold no authority")
    assert phone.page.evaluate(STAYS_UNDER_A_FINGER)
    phone.start_request("MP 12", "MP 18")
    phone.save(press="Send the request")
    expect(desk.queue).to_contain_text("No conflict")
    desk.issue("amy work MP 2 to MP 4")
    expect(desk.page.locator("[data-mark=draft]")).to_contain_text("Amy Adams · not issued")
    expect(desk.form.get_by_label("In answer to")).to_have_value("")
    desk.fill(press="Cancel")
    desk.queue.get_by_role("button", name="Change").click()
    desk.page.keyboard.press("Enter")
    expect(desk.form.get_by_label("In answer to")).to_have_value(str(AuthorityRequest.objects.get().id))
    desk.fill(press="Cancel")
    desk.queue.get_by_role("button", name="Grant").click()
    desk.save(press="Issue")

    expect(phone.status("Track warrant")).to_have_text("Not in effect")
    phone.tick_each_line()
    phone.save(press="Acknowledge")
    phone.press("Initial it")
    phone.save({"name": "Bob Burke", "initials": "BB"}, ["I have read"], "Initial")
    expect(phone.screen).to_contain_text("Initialed BB by Bob Burke")
    warrant = Authority.objects.get()

    phone.signal(False)
    phone.page.clock.set_system_time(timezone.now() + timedelta(hours=73))
    phone.page.reload()
    expect(phone.banners).to_contain_text("Last synced at")
    expect(phone.status("Track warrant")).to_have_text("In effect")
    for line in warrant.lines:
        expect(phone.screen).to_contain_text(line["text"])

    phone.page.evaluate(LENGTHEN_THE_KEPT_COPY)
    phone.page.reload()
    expect(phone.status("No authority")).to_have_text("Copy rejected")
    expect(phone.screen).not_to_contain_text("MP 28")

    phone.signal(True)
    expect(phone.banners).to_contain_text("fast (Rule 1.48)")
    phone.start_release(warrant.number, "MP 12", "MP 17")
    phone.finish_release()
    expect(phone.form).to_contain_text("Refused, Rule 14.10")
    phone.fill({"to": "MP 18"})
    phone.finish_release()
    expect(phone.screen).to_contain_text("You hold no authority")
    expect(desk.row("Amy Adams")).to_have_count(0)


def test_with_no_signal_a_report_waits_but_a_request_acknowledgement_or_release_does_not(shift, phone, held):
    unread = shift.work("amy", "MP 40", "MP 41", electronic=True).ok
    expect(phone.banners).to_contain_text(f"To acknowledge: track warrant {unread['number']}")
    phone.signal(False)
    for start, button in (
        (phone.tick_each_line, "Acknowledge"),
        (lambda: phone.start_request("MP 20", "MP 21"), "Send the request"),
    ):
        start()
        phone.fill(press=button)
        expect(phone.form.get_by_role("alert")).to_contain_text("Not sent")
        phone.fill(press="Cancel")
    phone.tab("Authority")
    phone.start_release(unread["number"], "MP 40", "MP 41")
    phone.fill(press="Continue")
    expect(phone.form.get_by_role("alert")).to_contain_text("Use the radio")
    phone.fill(press="Cancel")
    phone.tab("Report")
    phone.press("Track defect")
    phone.save({"subdivision": "Coast", "from": "MP 14", "description": "Broken rail"}, press="Report")
    phone.press("Signal trouble")
    phone.save({"from": "MP 75"}, ["A signal is dark"], "Report")
    phone.page.reload()
    expect(phone.banners).to_contain_text("2 reports not yet sent")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    phone.page.route("**/defects/", lose_the_answer, times=1)
    with phone.page.expect_event("requestfailed", lambda request: request.url.endswith("/defects/")):
        phone.signal(True)
    phone.tab("Phone")
    phone.press("Sync now")
    expect(phone.screen.locator("dd").last).to_have_text("0")
    assert Defect.objects.get().description == "Broken rail"
    assert Trouble.objects.values_list("kind", "reported_by").get() == ("dark_signal", "Amy Adams")
    assert (shift.now(unread)["state"], AuthorityRequest.objects.count()) == ("ok_given", 0)


def test_a_release_whose_answer_is_lost_leaves_no_authority_showing_as_in_effect(shift, phone, held):
    def lose_the_signal(route):
        phone.page.route("**/field/copy/*", lambda copy: copy.abort())
        route.fetch()
        route.abort()

    shift.form_b("amy", "MP 20", "MP 21").ok
    expect(phone.status("Bulletin")).to_have_text("Not compared")
    phone.page.route("**/release/", lose_the_signal)
    phone.start_release(held["number"], "MP 12", "MP 18")
    phone.finish_release()
    expect(phone.form).to_contain_text("No answer came")
    assert shift.now(held)["state"] == "released"
    phone.page.reload()
    expect(phone.status("Track warrant")).to_have_text("Do not use")
    phone.page.unroute_all()
    expect(phone.screen).to_contain_text("You hold no authority")


def test_a_phone_says_so_while_the_worker_gives_no_heartbeat(server, phone):
    with server.paused("beat"):
        Heartbeat.objects.update(at=timezone.now() - HEARTBEAT_LATE)
        expect(phone.banners).to_have_text("Alerts are delayed. Check in by radio too.")
    expect(phone.banners).to_be_empty()


def test_the_desk_takes_a_radio_release_with_the_code_and_a_revoked_phone_says_so(desk, visit, phone, held):
    phone.press("Release code")
    code = phone.screen.locator(".code").inner_text()
    devices = visit("/devices/", "sam")
    devices.get_by_role("button", name="Revoke").click()
    devices.locator("dialog .primary").click()
    expect(phone.banners).to_contain_text("This phone is signed out")
    expect(phone.status("Track warrant")).to_have_text("In effect")

    desk.act("Amy Adams", "Release")
    heard = {"number": held["number"], "from": "MP 12", "to": "MP 18"}
    desk.fill(heard, ["None handled", "Not shared"], "Release")
    expect(desk.form).to_contain_text("Ask Amy Adams for the release code")
    desk.save({"release_code": code}, press="Release")
    expect(desk.row("Amy Adams")).to_have_count(0)
