"""Every screen and form of the phone app, which is too slow for CI: pytest collects this only when it is named."""

import re

from playwright.sync_api import expect

from tests.browser.crawl import faults
from tests.browser.phone import SCREEN, Phone
from tests.ontrack.forms import Crew
from tests.shift import later

OPENS_NO_FORM = re.compile(
    "Acknowledge notice|I understand|Get a new list|Need to know|Sync now|Renew the sign-in|Sign in again"
    "|Test the sound"
)
UNFOLD = "document.querySelectorAll('details').forEach((each) => (each.open = true))"
TOO_SMALL_OR_WIDE = """() => {
  const within = document.querySelector("dialog[open]") ?? document.body;
  const controls = [...within.querySelectorAll("a, button, select, textarea, summary, .tick, .field input")];
  const small = controls.filter((each) => each.checkVisibility() && each.getBoundingClientRect().height < 48);
  const boxes = [within, ...within.querySelectorAll(".card, .tick")];
  const wide = boxes.filter((each) => each.scrollWidth > each.clientWidth);
  return [...small, ...wide].map((each) => `too small or too wide: ${each.outerHTML.slice(0, 100)}`);
}"""


def walk(phone, seen):
    """Open each screen that links lead to, and each form whose button is not yet in `seen`. Yields their titles."""
    page = phone.page
    addresses = ["#/authority"]
    for address in addresses:
        page.evaluate("address => location.hash = address", address)
        expect(page.locator("h1")).to_be_visible()
        page.wait_for_timeout(500)
        page.evaluate(UNFOLD)
        yield page.locator("h1").inner_text()
        links = page.eval_on_selector_all("a[href^='#/']", "links => links.map((link) => link.hash)")
        addresses += [link for link in dict.fromkeys(links) if link not in addresses]
        for label in phone.screen.get_by_role("button").all_text_contents():
            if label not in seen and not OPENS_NO_FORM.match(label):
                seen.add(label)
                phone.screen.get_by_role("button").filter(has_text=re.compile(f"^{re.escape(label)}$")).first.click()
                title = phone.form.get_attribute("aria-label")
                page.evaluate(UNFOLD)
                for opener in phone.form.locator("[name$=-answer][value=yes], .repeated > button").all():
                    opener.click()
                yield title
                phone.fill(press="Cancel")


def faults_in_both_themes(page):
    return page.evaluate(TOO_SMALL_OR_WIDE) + faults(page)


def test_every_screen_and_form_fits_a_gloved_hand_and_passes_axe(visit, shift):
    # The policy is lifted only so that axe can be put on the page.
    page = visit("/field/", "amy", bypass_csp=True, **SCREEN)
    expect(page.get_by_label("Name for this phone")).to_be_visible()
    found, seen, phone = {"Setting up": faults_in_both_themes(page)}, set(), Phone(page)

    def look(state):
        found.update({f"{title}, {state}": faults_in_both_themes(page) for title in walk(phone, seen)})

    look("empty")
    crew = Crew(shift)
    shift.grant(shift.work("amy", "15", "25", until=later(hours=2)))
    shift.work("amy", "40", "41", electronic=True).ok
    shift.form_b("amy", "30", "31").ok
    for record in (crew.brief, crew.watch, crew.lock_out, crew.set_out, crew.challenge, crew.inspect):
        record().ok
    shift.bulletin("A", "16", "17", mph=10).ok
    expect(phone.banners).to_contain_text("notice")
    look("at work")
    shift.post("emergencies/", {"kind": "fire", "subdivision": "Coast", "location": "MP 20"}).ok
    expect(phone.form.get_by_role("button", name="Acknowledge")).to_be_enabled()
    found["Alarm"] = faults_in_both_themes(page)
    phone.save(press="Acknowledge")
    look("in an emergency")
    phone.signal(False)
    page.locator("#emergency").click()
    found["Emergency call"] = faults_in_both_themes(page)
    phone.save({"location": "MP 21"}, ["Washout"], "Raise the alarm")
    phone.tab("Report")
    phone.press("Track defect")
    phone.save({"from": "MP 14", "description": "Broken rail"}, press="Report")
    look("offline")

    assert {"Job briefing, empty", "Release your authority, at work", "Check-ins, offline"} <= found.keys()
    assert {"Emergency, in an emergency", "Emergency, offline"} <= found.keys()
    assert {where: wrong for where, wrong in found.items() if wrong} == {}
