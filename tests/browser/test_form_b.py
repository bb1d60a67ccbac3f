from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.desk import Forms
from tests.railway import T1


def test_a_form_b_from_the_foremans_request_to_its_void(desk, visit, shift):
    shift.grant(shift.proceed(T1, "12", "28"))
    foreman = visit("/form-b-requests/", user="amy")
    foreman.get_by_role("button", name="Request a Form B").click()
    day = (timezone.now() + timedelta(days=10)).date().isoformat()
    asked = {"from": "MP 20", "to": "MP 22", "first_day": day, "time_from": "0800", "time_until": "1600"}
    Forms(foreman).save(asked, press="Request")

    desk.queue.get_by_role("button", name="Approve").click()
    desk.save(press="Approve")
    expect(desk.page.locator("[data-mark]", has_text="Form B Amy Adams")).to_contain_text("not compared")
    expect(desk.page.locator(".flag.yellow_red")).to_have_count(2)

    desk.act("Form B", "Compare", tab="Bulletins")
    desk.fill({"by": "amy"}, press="Compared")
    expect(desk.form).to_contain_text(T1)
    expect(desk.form).to_contain_text("Refused")
    desk.save(press="Cancel")
    desk.queue.locator("li", has_text=f"Tell {T1}").get_by_role("button", name="Read it to them").click()
    desk.save(press="Repeated and acknowledged")
    desk.act("Form B", "Compare", tab="Bulletins")
    desk.save({"by": "amy"}, press="Compared")

    desk.act("Form B", "Instructions", tab="Bulletins")
    desk.save({"holder": T1, "red_flag": "MP 20", "speed": "restricted"}, ["Is clear", "The crew repeated it"])
    expect(desk.row("Form B")).to_contain_text("restricted speed")

    desk.act("Form B", "Void", tab="Bulletins")
    desk.fill({"by": "bob"}, press="Void it")
    expect(desk.form).to_contain_text("Refused")
    desk.save({"by": "amy"}, press="Void it")
    expect(desk.page.locator("#no-rows")).to_have_text("No bulletins are in force.")
    expect(desk.queue).to_contain_text(f"Tell {T1}: bulletin void")
