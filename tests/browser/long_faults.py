"""The failures of a screen that take a wait to see. Too slow for CI: pytest collects this only when it is named."""

import time
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from field.models import Defect, Device
from tests.browser.desk import ZONE, Desk, Forms
from tests.browser.phone import SCREEN, Phone
from tests.browser.sound import Untouched, listening
from tests.browser.storage import breakable_storage, close_storage
from tests.browser.tabs import counting_streams, leader, open_tab, streams_of
from tests.browser.test_faults import OTHER_ZONE_DATA
from tests.browser.test_sound import WASHOUT
from tests.browser.test_streams import LIVE
from tests.railway import T1, T2
from tests.stack import wait_until


def test_a_supervisors_page_says_that_its_sound_is_off(shift, visit, server):
    shift.post("emergencies/", WASHOUT).ok
    page = Untouched(visit("/healthz", "sam", prepare=listening), f"{server.url}/notices/")
    page.wait_to_say("Sound is off")
    page.press("Shift")
    assert page.value("[tones, audio.state].join()") == "0,suspended"
    page.click(700, 700)
    page.wait_to_sound()
    page.page.get_by_role("button", name="Test the alarm's sound").click()
    Forms(page.page).save(press="I heard it")


def test_a_phone_says_that_its_sound_is_off_even_if_only_its_clock_has_stopped(shift, visit, server):
    shift.grant(shift.work("amy", "20", "25"))
    phone = Untouched(Phone(visit("/", "amy", prepare=listening, **SCREEN)).page, f"{server.url}/field/")
    shift.post("emergencies/", WASHOUT).ok
    phone.wait_to_say("I will answer by radio")
    phone.wait_to_say("Sound is off")
    assert phone.value("tones") == 0
    phone.click(180, 400)
    phone.wait_to_sound()

    phone.value("Object.defineProperty(audio, 'currentTime', { value: 1 }) && 0")
    phone.wait_to_say("Sound is off")
    phone.click(180, 400)
    phone.wait_to_sound()


def hang(tools):
    """With no warning to the page, and its connection left open."""
    tools.send("Debugger.enable")
    tools.send("Debugger.pause")
    return lambda: tools.send("Debugger.disable")


def freeze(tools):
    """Under Playwright a tab cannot be frozen, so it is given the events that a browser would send, and is hung."""

    def tell(event):
        tools.send("Runtime.evaluate", {"expression": f"document.dispatchEvent(new Event('{event}'))"})

    tell("freeze")
    wake = hang(tools)
    return lambda: (wake(), tell("resume"))


@pytest.mark.parametrize("stop", [freeze, hang])
def test_nine_tabs_go_on_when_the_one_with_the_stream_stops(shift, visit, stop):
    first = visit("/desk/", plain_http=True, prepare=counting_streams)
    desks = [open_tab(first, "/desk/") for _ in range(6)]
    others = [*desks, open_tab(first, "/crossings/"), open_tab(first, "/desk/?desk=North")]
    assert leader([first, *others]) is first
    wake = stop(first.context.new_cdp_session(first))
    leader(others)
    shift.proceed(T1, "3", "15").ok
    for desk in desks:
        expect(desk.locator("#rows")).to_contain_text(T1)
        expect(desk.locator("#heartbeat")).to_have_text("Live")

    wake()
    leader([first, *others])
    shift.proceed(T2, "20", "25").ok
    expect(first.locator("#rows")).to_contain_text(T2)
    expect(first.locator("#heartbeat")).to_have_text("Live")


def test_the_stream_moves_to_a_tab_in_view_and_covers_every_tabs_desk(visit):
    south = visit("/desk/", prepare=counting_streams)
    expect(south.locator("#heartbeat")).to_have_text("Live")
    assert streams_of(south) == ["/api/v1/live/?desk=South"]
    north = open_tab(south, "/desk/?desk=North")
    expect(north.locator("#heartbeat")).to_have_text("Live")
    assert (streams_of(south), streams_of(north)) == (["/api/v1/live/?desk="], [])
    south.evaluate("setHidden(true)")
    wait_until(lambda: streams_of(north) == ["/api/v1/live/?desk="], "the tab in view has the stream")
    assert streams_of(south) == []


def test_every_tab_says_that_it_is_stale_while_the_server_is_frozen(visit, server):
    first = visit("/desk/")
    tabs = [first, *(open_tab(first, path) for path in ("/desk/", "/crossings/", "/transfers/"))]
    with server.paused("web"):
        for tab in tabs:
            expect(tab.get_by_text("Connection lost")).to_be_visible()
    for tab in tabs:
        expect(tab.get_by_text("Connection lost")).to_have_count(0)


def test_a_tab_whose_leader_answers_but_passes_on_nothing_says_that_it_is_stale(visit):
    first = visit("/desk/")
    second = open_tab(first, "/desk/")
    expect(second.locator("#heartbeat")).to_have_text("Live")
    first.evaluate("""() => {
        const post = BroadcastChannel.prototype.postMessage;
        BroadcastChannel.prototype.postMessage = function (said) { post.call(this, { ...said, latest: null }); };
    }""")
    expect(second.locator("#banner")).to_contain_text("Connection lost")


def test_a_phone_that_is_refused_a_stream_says_so_waits_as_told_and_still_reports(visit):
    phone, asked = Phone(visit("/", "amy", **SCREEN)), []

    def refuse(route):
        asked.append(time.monotonic())
        route.fulfill(status=429, headers={"Retry-After": "4"}, json={})

    phone.page.context.route(LIVE, refuse, times=2)
    phone.page.reload()
    expect(phone.banners).to_contain_text("too many screens open")
    phone.report_defect("MP 14", "Broken rail")
    phone.is_live()
    assert asked[1] - asked[0] >= 4
    assert Defect.objects.count() == 1


@pytest.mark.parametrize("fault", ["hangs", "is full"])
def test_a_phone_that_cannot_save_still_reports_and_releases(shift, visit, fault):
    warrant = shift.grant(shift.work("amy", "20", "25"))
    phone = Phone(visit("/", "amy", prepare=breakable_storage, **SCREEN))
    close_storage(phone, and_it=fault)
    phone.report_defect("MP 14", "Broken rail")
    assert Defect.objects.count() == 1
    expect(phone.banners).to_contain_text("could not store its copy")
    phone.tab("Authority")
    phone.start_release(warrant["number"], "MP 20", "MP 25")
    phone.finish_release()
    expect(phone.screen).to_contain_text("You hold no authority")
    close_storage(phone)
    expect(phone.banners).to_be_empty()


@pytest.mark.parametrize("fault", ["hangs", "fails"])
def test_a_phone_that_cannot_read_its_storage_says_so_and_opens_once_it_can(shift, visit, fault):
    shift.grant(shift.work("amy", "20", "25"))
    phone = Phone(visit("/", "amy", prepare=breakable_storage, **SCREEN))
    close_storage(phone, and_it=fault)
    phone.page.reload()
    expect(phone.screen).to_contain_text("cannot read what it has stored")
    close_storage(phone)
    expect(phone.status("Track warrant")).to_have_text("In effect")


def test_a_phone_that_can_store_nothing_is_not_enrolled(visit):
    page = visit("/", "amy", prepare=breakable_storage, **SCREEN)
    page.evaluate("closeStorage('is full')")
    page.get_by_role("button", name="Set up this phone").click()
    expect(page.locator("#screen")).to_contain_text("cannot store its sign-in")
    assert Device.objects.count() == 0


def test_a_report_that_the_server_fails_to_take_is_shown_and_tried_again_under_a_live_badge(visit):
    phone = Phone(visit("/", "amy", **SCREEN))
    phone.page.route("**/defects/", lambda route: route.fulfill(status=503, json={}))
    phone.report_defect("MP 14", "Broken rail")
    expect(phone.banners).to_contain_text("1 report not yet sent")
    phone.is_live()
    phone.page.unroute_all()
    expect(phone.banners).to_be_empty()
    assert Defect.objects.count() == 1


def test_a_phone_that_cannot_keep_the_app_says_so(visit):
    refuse = "if (isSecureContext) navigator.serviceWorker.register = () => Promise.reject(new Error('Refused'))"
    page = visit("/", "amy", prepare=lambda context: context.add_init_script(refuse), **SCREEN)
    page.get_by_role("button", name="Set up this phone").click()
    expect(page.locator("#banners")).to_contain_text("will not open with no signal")


def test_an_error_in_a_form_is_shown_in_it_and_what_was_typed_stays(desk, script_errors):
    desk.page.keyboard.press("F2")
    desk.page.evaluate("void (crypto.getRandomValues = () => { throw new Error('Broken'); })")
    desk.fill({"kind": "washout", "location": "22"}, press="Raise the alarm")
    expect(desk.form.get_by_role("alert")).to_contain_text("may not have been done")
    expect(desk.form.locator("[name=location]")).to_have_value("22")
    expect(desk.page.locator("#faults")).to_contain_text("Broken")
    assert script_errors.pop().message == "Broken"


@pytest.mark.parametrize(("user", "banner"), [("dora", "#away"), ("sam", "#escalations")])
def test_a_page_that_watches_for_alarms_says_when_it_is_signed_out(visit, user, banner):
    page = visit("/notices/", user)
    Session.objects.all().delete()
    expect(page.locator(banner)).to_contain_text("You are signed out")


def test_playback_and_the_desks_clock_use_the_servers_zone_data(shift, visit):
    moment = (timezone.now() - timedelta(seconds=1)).replace(microsecond=0)
    page = visit("/desk/", "sam", prepare=lambda context: context.add_init_script(OTHER_ZONE_DATA))
    expect(Desk(page).page.locator("#clock")).to_contain_text(f"{moment.astimezone(ZONE):%Z}")
    page.goto(f"/review/playback/?subdivision=Coast&at={moment:%Y-%m-%dT%H:%M:%SZ}")
    expect(page.locator("#moment")).to_have_text(f"{moment.astimezone(ZONE):%A %Y-%m-%d %H%M:%S %Z}")
    expect(page.locator("#zone-warning")).to_contain_text("America/Anchorage")
