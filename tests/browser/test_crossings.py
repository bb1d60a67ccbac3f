from playwright.sync_api import expect

from tests.crossings.calls import Calls
from tests.railway import T1


def test_a_crossing_call_is_taken_on_the_desk_and_worked_through_to_repair(shift, desk):
    shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    page, report = desk.page, desk.page.locator(".crossing-report")
    desk.command("Crossing call")
    page.keyboard.type("999001A")
    expect(desk.form).to_contain_text("check letter")
    desk.fill({"search": "mill"})
    expect(desk.form.get_by_label("Mill Road")).to_be_checked()
    desk.fill({"caller_name": "<i>Ida</i>"}, ["Warning on with no train", "The public"], "Save and issue the bulletin")

    expect(report).to_contain_text("Ring Coast Police 907-555-0101")
    expect(report).to_contain_text("<i>Ida</i>")
    expect(report.get_by_role("row", name="Shoving").locator("td")).to_have_text(
        ["Stop, and a crew member flags", "15 MPH, flagged from the ground"]
    )
    report.get_by_role("button", name="Mark done Tell the police").click()
    desk.save({"told": "Sergeant Ito"}, press="Done")
    report.get_by_role("button", name="Flaggers and officers").click()
    desk.save(ticks=["Every direction"])
    expect(report).to_contain_text("Stop, then go on the flagger's signal")
    report.get_by_role("button", name=f"Read it to {T1}").click()
    expect(desk.form.locator(".say").last).to_contain_text("flagger's hand signal")
    desk.save(press="Repeated and acknowledged")
    expect(report.get_by_role("listitem").filter(has_text=T1)).to_contain_text("Told")
    assert shift.notices(T1) == []
    desk.form.get_by_role("button", name="Close", exact=True).click()

    expect(page.locator("#diagram")).to_contain_text("Mill Road · Stop")
    desk.act("Mill Road", "Repair", tab="Crossings")
    desk.save({"repaired_by": "cal", "action": "New bond wire"}, ["was tested"], "Close the report")
    expect(desk.queue).to_contain_text(f"Tell {T1}: bulletin void")
    expect(page.locator("#diagram")).not_to_contain_text("Mill Road · Stop")


def test_the_call_page_takes_an_unlisted_crossing_keeps_a_refused_form_and_follows_changes(shift, visit):
    page = visit("/crossings/")
    page.get_by_label("Not listed").check()
    page.locator("[name=subdivision]").select_option("Coast")
    page.locator("[name=mp]").fill("400")
    page.get_by_label("Not sure").check()
    page.get_by_label("An employee").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".call-form")).to_contain_text("Coast runs from MP 0 to MP 120")
    page.locator("[name=mp]").fill("40")
    page.keyboard.press("Enter")
    expect(page.locator(".crossing-report")).to_contain_text("Activation failure")

    page.get_by_role("button", name="Impact").click()
    page.get_by_label("Time").fill("1430")
    page.locator("[name=date]").fill("2024-06-01")
    page.get_by_label("What happened").fill("Struck a van")
    page.keyboard.press("Enter")
    expect(page.locator(".crossing-report")).to_contain_text("Overdue since 1430 on 2 Jun")
    Calls(shift).repair(shift.get("malfunctions/")["results"][0]).ok
    expect(page.locator(".crossing-report")).to_contain_text("is void")
