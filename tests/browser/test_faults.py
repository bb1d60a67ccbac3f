"""What stops a page from working is said on the page."""

import re
from datetime import UTC, timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.desk import ZONE, Desk
from tests.browser.phone import SCREEN, Phone

# A browser whose zone data has Anchorage an hour out.
OTHER_ZONE_DATA = """
const moved = (given) => (given?.timeZone === "America/Anchorage" ? { ...given, timeZone: "US/Pacific" } : given);
Intl.DateTimeFormat = new Proxy(Intl.DateTimeFormat, {
  construct: (real, [locale, options]) => new real(locale, moved(options)),
});
for (const name of ["toLocaleString", "toLocaleDateString", "toLocaleTimeString"]) {
  const real = Date.prototype[name];
  Date.prototype[name] = function (locale, options) { return real.call(this, locale, moved(options)); };
}
"""


def test_an_error_or_a_file_that_does_not_load_is_shown(visit, script_errors):
    page = visit("/notices/", "sam")
    faults = page.locator("#faults")
    expect(faults).to_be_empty()
    for fault in ("throw new Error('Thrown')", "Promise.reject(new Error('Rejected'))"):
        page.evaluate(f"setTimeout(() => {{ {fault} }})")
        expect(faults).to_contain_text(re.search("'(.+)'", fault)[1])
        faults.get_by_role("button", name="Dismiss").click()
    assert [error.message for error in script_errors] == ["Thrown", "Rejected"]

    page.route("**/lib/dom.js", lambda route: route.abort(), times=1)
    page.reload()
    expect(faults).to_contain_text("did not load")
    page.route("**/lib/faults.js", lambda route: route.abort(), times=1)
    page.reload()
    expect(page.get_by_text("scripts did not start")).to_be_visible()

    page.route("**/lib/dom.js", lambda route: route.fulfill(content_type="text/javascript", body="not a module"))
    page.goto("/field/")
    expect(faults).to_contain_text("did not load")
    page.add_init_script("delete AbortSignal.timeout")
    page.reload()
    expect(faults).to_contain_text("This browser is too old")
    script_errors.clear()


def test_a_form_is_opaque_in_both_themes_where_light_dark_is_unknown(visit):
    def without_it(route):
        route.fulfill(content_type="text/css", body=route.fetch().text().replace("light-dark(", "unknown("))

    page = visit("/authorities/", prepare=lambda context: context.route("**/*.css", without_it))
    page.keyboard.press("?")
    form = page.locator("dialog")
    light, dark = "rgb(255, 255, 255)", "rgb(21, 27, 35)"
    for system, chosen, colour in (
        ("light", "", light),
        ("dark", "", dark),
        ("dark", "light", light),
        ("light", "dark", dark),
    ):
        page.emulate_media(color_scheme=system)
        page.evaluate("theme => (document.documentElement.dataset.theme = theme)", chosen)
        expect(form).to_have_css("background-color", colour)
    page.emulate_media(media="print")
    expect(form).to_have_css("background-color", light)


def test_a_browser_with_other_zone_data_shows_the_servers_times_and_warns(shift, visit):
    def other_data(context):
        context.add_init_script(OTHER_ZONE_DATA)

    until = timezone.now() + timedelta(hours=2)
    shift.grant(shift.work("amy", "12", "18", until=until.astimezone(UTC).isoformat()))
    local, warning = f"{until.astimezone(ZONE):%H%M}", "disagree about local time in America/Anchorage"
    desk = Desk(visit("/desk/", prepare=other_data))
    expect(desk.row("Amy Adams")).to_contain_text(f"until {local}")
    expect(desk.page.locator("#zone-warning")).to_contain_text(warning)

    phone = Phone(visit("/", "amy", prepare=other_data, **SCREEN))
    phone.signal(False)
    phone.page.reload()
    expect(phone.screen.locator(".limit")).to_contain_text(f"Until {local}")
    expect(phone.banners).to_contain_text(warning)
