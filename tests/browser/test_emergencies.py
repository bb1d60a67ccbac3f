from playwright.sync_api import expect

from tests.browser.phone import SCREEN, Phone
from tests.railway import T1


def test_one_key_raises_the_alarm_on_a_phone_and_before_a_supervisor_until_it_is_ended(shift, desk, visit):
    shift.grant(shift.proceed(T1, "3", "15"))
    shift.grant(shift.work("amy", "20", "25"))
    phone, keys = Phone(visit("/", "amy", **SCREEN)), desk.page.keyboard
    desk.type("CPR 2 proc")
    keys.press("F2")
    desk.save({"kind": "washout", "location": "22"}, press="Raise the alarm")
    expect(desk.form).to_contain_text("Emergency services 911")
    told = ["Emergency", "Tell Amy Adams: emergency", f"Tell {T1}: emergency"]
    expect(desk.queue.locator("strong")).to_have_text(told)

    expect(phone.page.get_by_role("alertdialog")).to_contain_text("Washout at MP 22")
    phone.save(press="Acknowledge")
    expect(desk.form).to_contain_text("Amy Adams acknowledged on a device")
    banner = visit("/notices/", "sam").locator("#escalations")
    banner.get_by_role("button", name="Acknowledge").click()
    expect(banner.get_by_role("button")).to_have_count(0)
    expect(banner).to_contain_text("Washout at MP 22")

    keys.press("Escape")
    expect(desk.page.locator("#typed")).to_have_value("CPR 2 proc")
    desk.queue.get_by_role("button", name="End it").click()
    desk.save({"reported_by": "amy"}, press="End it")
    expect(phone.screen).to_contain_text("This no longer applies")
    expect(phone.banners).not_to_contain_text("Emergency")


def test_a_call_with_no_signal_says_that_it_is_not_sent_and_goes_when_there_is_one(shift, desk, visit):
    warrant = shift.grant(shift.work("amy", "20", "25"))
    phone = Phone(visit("/", "amy", **SCREEN))
    phone.signal(False)
    phone.page.locator("#emergency").click()
    phone.save({"location": "MP 21"}, ["Derailment"], "Raise the alarm")
    phone.page.reload()
    expect(phone.status("Derailment at MP 21")).to_have_text("NOT SENT")
    expect(phone.banners).to_contain_text("has NOT been sent. Use the radio.")
    assert shift.get("hazards/")["results"] == []
    phone.signal(True)
    expect(phone.screen).to_contain_text("The alarm is raised")
    expect(desk.queue).to_contain_text("Derailment at MP 21")

    shift.release(warrant).ok
    phone.tab("Authority")
    phone.press("The last 72 hours")
    phone.press("Overrun")
    phone.save({"location": "MP 30.5", "track": "Beech Siding"}, press="Raise the alarm")
    expect(desk.queue).to_contain_text("Amy Adams has overrun its limits")
