"""Every page and dialog in both themes, which is too slow for CI: pytest collects this only when it is named."""

import pytest
from playwright.sync_api import expect

from imports.services import import_territory
from tests.api.table import ANONYMOUS, DESK, ROWS, SUPERVISOR
from tests.browser import dialogs
from tests.browser.crawl import crawl, faults, kind_of
from tests.browser.desk import Desk, report_passing
from tests.crossings.calls import Calls
from tests.railway import T1, T2
from tests.shift import later
from tests.signaling.maintainer import PLANT, Signals


@pytest.fixture
def start(visit, shift):
    """Someone's first page, on a morning with one of most things in force."""
    import_territory(path=PLANT)
    shift.grant(shift.proceed(T1, "3", "8"))
    shift.grant(shift.work("amy", "12", "14"))
    shift.bulletin("A", "4", "5", mph=10).ok
    shift.form_b("bob", "32", "34").ok
    shift.report_switch("SSS Ash", "reversed").ok
    projected = {"train": T2, "subdivision": "Coast", "from": "MP 2", "to": "MP 9", "expected_at": later(hours=2)}
    shift.post("safety/train-activity/projections/", projected).ok
    Calls(shift).report().ok
    Signals(shift).report().ok
    # The policy is lifted only so that axe can be put on the page.
    return lambda user: visit("/", user=user, bypass_csp=True)


def test_the_desk_passes_axe_with_each_dialog_a_refusal_and_a_read_out(start):
    desk = Desk(start("dora"))
    page = desk.page
    found = {name: faults(page) for name in dialogs.of_desk(page)}
    assert len(found) > 40

    desk.type(f"{T2} proceed MP 2 to MP 9")
    expect(desk.answer).to_contain_text("Refused")
    found["Refusal"] = faults(page)
    desk.issue(f"{T2} proceed MP 15 to MP 18")
    desk.stage("Receiver")
    found["Receiver"] = faults(page)
    desk.read_and_repeat(("15", "18"))
    desk.stage("OK")
    found["OK"] = faults(page)
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


def test_the_screens_of_an_emergency_a_lap_and_a_place_outside_pass_axe(start, shift):
    shift.post("emergencies/", {"kind": "washout", "subdivision": "Coast", "location": "MP 7"}).ok
    report_passing(shift, T1, "MP 25")
    desk = Desk(start("dora"))
    desk.enter_from_paper("cal work MP 13 to MP 16")
    expect(desk.form).to_contain_text("It laps the limits of Amy Adams")
    found = {"Lap": faults(desk.page)}
    desk.page.keyboard.press("Escape")
    desk.page.locator("#lists").get_by_role("button", name="Occupants").click()
    desk.row("Amy Adams").locator(".head").click()
    found["Occupants"] = faults(desk.page)
    found |= {name: faults(desk.page) for name in dialogs.of_queue(desk.page)}
    assert {name.partition(": ")[2] for name in found} >= {"The alarm is raised", "End the emergency?"}

    office = start("sam")
    expect(office.locator("#escalations")).to_contain_text("Washout at MP 7")
    found["Supervisor"] = faults(office)
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


def test_every_page_is_reached_by_links_and_passes_axe(start):
    seen, found = set(), {}
    for user in ("dora", "sam", "amy"):
        for page in crawl(start(user), seen):
            found[page.url] = faults(page)
            found |= {name: faults(page) for name in dialogs.of_page(page)}
    assert {name: wrong for name, wrong in found.items() if wrong} == {}

    pages = {
        row.path
        for row in ROWS
        if row.method == "GET" and row.path[0] == "/" and row.path[-1] == "/" and not row.status
        if row.allowed & (DESK | SUPERVISOR) and not row.allowed & ANONYMOUS
    }
    # The first-day steps follow from the one-time link, and a record's page needs its record.
    assert {
        kind_of(path) for path in pages if "{" not in path and not path.startswith(("/setup/", "/api/"))
    } - seen == set()
