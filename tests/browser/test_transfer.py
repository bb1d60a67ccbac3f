from playwright.sync_api import expect

from railroad.models import Employee
from tests.browser.desk import Desk
from tests.railway import T1


def test_a_desk_is_handed_over_and_a_change_in_between_is_read_first(desk, visit, shift):
    shift.grant(shift.proceed(T1, "MP 12", "MP 20"))
    desk.command("Hand over the desk")
    desk.save({"to": "dean", "note": "CPR 1 is running late."}, press="Offer the desk")
    expect(desk.queue).to_contain_text("Dean Dunn has still to accept it.")

    page = visit("/desk/?desk=South", user="dean")
    expect(page.locator("#watching")).to_contain_text("Dean Dunn has still to accept it.")
    page.goto("/transfers/")
    page.get_by_role("link", name="Read the list and accept").click()
    expect(page.get_by_role("region", name="Authorities")).to_contain_text("from MP 12 to MP 20")
    accept = page.get_by_role("button", name="Accept this list and the desk")
    expect(accept).to_be_visible()
    shift.report_switch("SSS Ash", "reversed").ok
    expect(accept).to_be_hidden()
    page.get_by_role("button", name="Show what changed").click()
    expect(page.get_by_role("region", name="Changed since")).to_contain_text("SSS Ash is reversed")
    accept.click()

    expect(page.locator("#typed")).to_be_visible()
    expect(desk.page.locator("#watching")).to_contain_text("Dean Dunn has this desk.")


def test_a_trainees_removal_waits_for_the_next_desks_countersignature(desk, visit, shift):
    Employee.objects.filter(username="dora").update(is_trainee=True)
    shift.post("desks/North/take/", user="dean").ok
    shift.report_switch("SSS Ash", "reversed").ok
    desk.command("Switch report")
    desk.fill({"switch": "SSS Ash", "reported_by": "cal"}, ["Lined and locked normal"], "Save")
    expect(desk.form).to_contain_text("needs a qualified dispatcher's countersignature")
    desk.fill(press="Cancel")

    north = Desk(visit("/desk/", user="dean"))
    north.queue.get_by_role("button", name="Countersign").click()
    expect(north.form).to_contain_text("Cal Cole reported SSS Ash normal.")
    north.save(press="Countersign")

    desk.queue.get_by_role("button", name="Send it now").click()
    expect(desk.queue.locator("li")).to_have_count(0)
    assert shift.events()[-2:] == ["hazard.cleared", "removal.countersigned"]
