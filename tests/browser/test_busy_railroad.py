"""Screens keep up when there is always another write before the last has been read."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.crossings.calls import Calls
from tests.railway import T1


@contextmanager
def a_write_during_every_read(page, url):
    def overtaken(route):
        page.evaluate("document.dispatchEvent(new Event('wrote'))")
        route.continue_()

    page.route(url, overtaken)
    yield
    page.unroute_all(behavior="ignoreErrors")


def test_a_busy_desk_goes_live_again_and_opens_a_read_out(desk):
    page = desk.page
    with a_write_during_every_read(page, "**/desk/board/*"):
        page.evaluate("""() => new Promise((seen) => {
            new MutationObserver(seen).observe(document.getElementById("banner"), { childList: true });
            dispatchEvent(new Event("offline"));
        })""")
        expect(page.locator("#heartbeat")).to_have_text("Live")
        desk.issue(f"{T1} proceed Harbor to Ash hold main")
        desk.stage("Receiver")


def test_a_busy_report_shows_a_change(shift, visit):
    page = visit("/crossings/")
    page.get_by_label("Not listed").check()
    page.locator("[name=subdivision]").select_option("Coast")
    page.locator("[name=mp]").fill("40")
    page.get_by_label("Not sure").check()
    page.get_by_label("An employee").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".crossing-report")).to_contain_text("Activation failure")
    with a_write_during_every_read(page, "**/api/v1/malfunctions/*/*"):
        Calls(shift).repair(shift.get("malfunctions/")["results"][0]).ok
        expect(page.locator(".crossing-report")).to_contain_text("is void")
