from playwright.sync_api import expect

from tests.browser.desk import Forms
from tests.browser.phone import SCREEN, Phone
from tests.crossings.calls import Calls
from tests.shift import later


def test_a_later_closure_is_handed_over_from_the_phone_and_closed_at_the_desk(desk, visit, shift):
    shift.bulletin("out_of_service", "22", "24", foreman="amy", starts=later(days=1)).ok
    phone = Phone(visit("/field/", user="amy", **SCREEN))
    expect(phone.status("Bulletin")).to_have_text("Not yet closed")
    phone.press("Hand over")
    phone.save({"employee": "bob"}, press="Name them")
    expect(phone.screen).to_contain_text("It is still yours")

    desk.queue.locator("li", has_text="Relief foreman").get_by_role("button", name="Compare").click()
    desk.save({"by": "bob"}, press="Compared")
    desk.act("Bob Burke directs", "Close the track", tab="Bulletins")
    desk.save({"by": "bob"}, press="Close it now")
    expect(desk.row("Bob Burke directs")).to_contain_text("It is in effect now")

    office = visit("/bulletins/", user="sam")
    office.get_by_role("button", name="Pass line 1").click()
    Forms(office).save({"employee": "eve", "reason": "Taken ill"}, press="Name them")
    expect(desk.row("Bob Burke directs")).to_contain_text("Passing to Eve Ennis")


def test_a_muddled_crossing_call_is_settled_and_then_withdrawn(desk, shift):
    Calls(shift).report(subdivision="Coast", mp="25", highway="Shore Road").ok
    desk.queue.locator("li", has_text="Which crossing?").get_by_role("button", name="Settle").click()
    desk.save({"reason": "Rang back"}, ["Shore Road at MP 75"], "Settle it")
    expect(desk.page.locator("#diagram")).not_to_contain_text("Mill Road · Stop")
    desk.act("Shore Road", "Withdraw", tab="Crossings")
    desk.save({"reason": "A hoax"}, press="Withdraw it")
    expect(desk.page.locator("#no-rows")).to_have_text("No crossing has trouble reported.")


def test_a_permit_is_passed_on_from_each_screen_and_a_mistaken_hazard_is_withdrawn(desk, visit, shift):
    blocked = {"subdivision": "Coast", "track": "Main 2", "from": "83", "to": "84", "blocks_applied": True}
    shift.post("permits/blocking/", {"kind": "blue_signal", "employee": "amy", **blocked}).ok
    phone = Phone(visit("/field/", user="amy", **SCREEN))
    phone.press("Hand over")
    phone.save({"employee": "bob"}, press="Hand over")
    desk.act("Bob Burke", "Relieve", tab="Track")
    desk.save({"employee": "eve", "by": "bob"})
    office = visit("/permits/", user="sam")
    office.get_by_role("button", name="Pass on").click()
    Forms(office).save({"employee": "fay", "reason": "Taken ill"}, press="Pass it on")
    expect(desk.rows.locator("strong")).to_have_text(["Fay Ford"])

    desk.command("Switch report")
    desk.save({"switch": "SSS Ash", "reported_by": "A state trooper"}, ["Reversed"])
    desk.act("SSS Ash", "Withdraw", tab="Track")
    desk.save({"reason": "It was another railroad's switch"}, press="Withdraw it")
    expect(desk.rows.locator("strong")).to_have_text(["Fay Ford"])
    assert "hazard.withdrawn" in shift.events()
