from playwright.sync_api import expect

from imports.services import import_territory
from tests.railway import T1
from tests.signaling.maintainer import PLANT, Signals


def test_a_signal_report_is_taken_on_the_desk_and_worked_through_to_repair(shift, desk):
    import_territory(path=PLANT)
    shift.grant(shift.proceed(T1, "MP 58", "MP 62"))
    page, report = desk.page, desk.page.get_by_role("region", name="Signal report")
    desk.command("Signal trouble")
    desk.fill(
        {"kind": "dark_signal", "signal": "60M", "description": "<i>Out</i>"}, press="Save and issue the bulletin"
    )
    expect(desk.form).to_contain_text("Did you mean 60N?")
    desk.save({"signal": "60N"}, press="Save and issue the bulletin")

    expect(report).to_contain_text("Do not exceed 20 MPH on Main between MP 60 and MP 65.")
    expect(report).to_contain_text("<i>Out</i>")
    report.get_by_role("button", name="Mark done Have signal 60N held").click()
    desk.save({"note": "Blocked"}, press="Done")
    report.get_by_role("button", name=f"Read it to {T1}").click()
    desk.save(press="Repeated and acknowledged")
    expect(report.get_by_role("listitem").filter(has_text=T1)).to_contain_text("Told")
    desk.form.get_by_role("button", name="Close", exact=True).click()

    held = page.locator("[data-signal]:has(.held)")
    expect(held).to_have_attribute("data-signal", "60N")
    desk.act("Dark signal", "Repair", tab="Signals")
    desk.save({"repaired_by": "cal", "action": "New lamp"}, ["was tested"], "Close the report")
    expect(desk.queue).to_contain_text(f"Tell {T1}: bulletin void")
    expect(held).to_have_count(0)


def test_a_maintainers_failed_test_opens_a_report_that_follows_the_retest_and_the_repair(shift, visit):
    import_territory(path=PLANT)
    page = visit("/signals/tests/", "cal", viewport={"width": 390, "height": 800})

    def switch_test(restrictive, feet=""):
        page.locator("dialog [name=kind]").select_option("switch")
        page.locator("[name=switch]").fill("Dune Jct")
        page.locator("[name=points]").select_option("facing")
        page.get_by_label("Opened by").fill("1/4")
        page.get_by_label(restrictive, exact=True).check()
        page.locator("[name=held_to_feet]").fill(feet)
        page.get_by_role("button", name="Record the test").click()

    page.get_by_role("button", name="Record a test").click()
    switch_test("No")
    expect(page.locator(".callout")).to_contain_text("Failed. Switch test of Dune Jct")
    page.get_by_role("link", name="Signal report").click()
    page.get_by_role("button", name="Record the retest").click()
    switch_test("Yes", "300")
    expect(page.locator(".report")).to_contain_text("Passed in test")
    Signals(shift).repair(shift.get("signal-reports/")["results"][0]).ok
    expect(page.locator(".report")).to_contain_text("is void")
