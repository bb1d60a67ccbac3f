from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from tests.browser.tabs import counting_streams, leader, open_tab
from tests.railway import T1

LIVE = "**/api/v1/live/*"


def test_eight_tabs_over_plain_http_share_one_stream_and_outlive_its_holder(shift, visit):
    first = visit("/desk/", plain_http=True, prepare=counting_streams)
    assert first.evaluate("[isSecureContext, 'locks' in navigator]") == [False, False]
    others = [open_tab(first, path) for path in ["/crossings/", "/transfers/"] * 3]
    desk = open_tab(first, "/desk/")
    expect(desk.locator("#heartbeat")).to_have_text("Live")
    assert leader([first, *others, desk]) is first

    first.close()
    leader([*others, desk])
    shift.proceed(T1, "3", "15").ok
    expect(desk.locator("#rows")).to_contain_text(T1)
    expect(desk.locator("#heartbeat")).to_have_text("Live")


def test_a_desk_says_why_its_stream_is_refused(visit):
    def refuse(context):
        context.route(LIVE, lambda route: route.fulfill(status=429, headers={"Retry-After": "1"}, json={}))

    page = visit("/desk/", prepare=refuse)
    expect(page.locator("#banner")).to_contain_text("too many live screens open")
    page.context.unroute(LIVE)
    expect(page.locator("#heartbeat")).to_have_text("Live")

    Session.objects.all().delete()
    page.evaluate("dispatchEvent(new Event('offline'))")
    expect(page.locator("#banner")).to_contain_text("You are signed out")
    expect(page.locator("#heartbeat")).to_have_text("Signed out")
