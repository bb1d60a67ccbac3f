from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.desk import Forms


def test_a_supervisor_suspends_a_holder_and_the_desk_keeps_her_in_view_until_it_is_lifted(shift, visit, desk):
    shift.grant(shift.work("amy", "MP 12", "MP 18"))
    page = visit("/settings/sign-ins/", "sam")
    amy = page.get_by_role("row", name="Amy Adams")
    amy.get_by_role("button", name="Suspend").click()
    Forms(page).save({"reason": "<b>Dismissed</b>"}, press="Suspend")
    expect(amy).to_contain_text("<b>Dismissed</b>")
    assert Axe().run(page).violations_count == 0

    expect(desk.queue).to_contain_text("Tell Amy Adams: signed out")
    desk.queue.get_by_role("button", name="Read it to them").click()
    desk.save(press="Repeated and acknowledged")
    expect(desk.queue).not_to_contain_text("Tell Amy Adams")
    standing = desk.queue.get_by_role("listitem").filter(has_text="Suspended and on the track")
    expect(standing.get_by_role("button")).to_have_text(["Release", "Relieve"])

    amy.get_by_role("button", name="Lift suspension").click()
    Forms(page).save({"reason": "Cleared"}, press="Lift it")
    expect(desk.queue).not_to_contain_text("Suspended and on the track")
