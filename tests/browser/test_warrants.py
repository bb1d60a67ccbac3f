from django.contrib.auth.hashers import PBKDF2PasswordHasher
from playwright.sync_api import expect

from railroad.models import Employee, Railroad
from tests.browser.desk import Desk
from tests.railway import T1, T2


def number_of(shift, holder):
    return shift.get("authorities/", holder=holder, live="true")["results"][-1]["number"]


def test_two_trains_meet_from_sign_in_to_release_while_a_second_screen_follows(visit, shift):
    Employee.objects.filter(username="dora").update(password=PBKDF2PasswordHasher().encode("green signal", "s" * 22))
    Railroad.objects.update(require_second_factor=False)
    page = visit("/", user=None)
    page.get_by_label("Username").fill("dora")
    page.get_by_label("Password").fill("green signal")
    page.keyboard.press("Enter")
    desk, watcher = Desk(page), Desk(visit("/desk/?desk=South", user="dean"))
    expect(watcher.page.locator("#watching")).to_contain_text("Dora Diaz has this desk")

    expect(page.locator("#typed")).to_be_focused()
    page.keyboard.type("cpr 1 proceed Harbor to Ash hold main")
    page.keyboard.press("Enter")
    desk.read_out(("Harbor", "Ash"))
    expect(watcher.row(T1)).to_contain_text("In effect")

    desk.type("CPR 2 proceed Beech to Harbor")
    expect(desk.answer).to_contain_text("Refused, Rule 14.4. CPR 1 holds Main between MP 0 and MP 10.95")
    expect(page.locator(".lapped").first).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator("#toasts")).to_contain_text("Refused")
    assert "authority.refused" in shift.events()

    desk.issue("CPR 2 proceed Beech to Ash clear main")
    desk.read_out(("beech", "ash"))
    expect(watcher.page.locator("[data-mark]", has_text=T2)).to_contain_text("south")

    desk.act(T2, "Release")
    heard = {"number": number_of(shift, T2), "from": "Beech", "to": "Ash", "train_complete": "telemetry"}
    desk.fill(heard, ["release the main only", "None handled"])
    desk.save({"position of NSS Ash": "normal"}, ["I repeated each position"], press="Release")
    expect(watcher.row(T2)).to_contain_text("on Ash Siding")

    desk.act(T1, "Replace")
    expect(page.locator("#typed")).to_have_value(f"CPR 1 proceed Harbor to Ash hold main void {number_of(shift, T1)} ")
    desk.issue(f"CPR 1 proceed Ash to Cove void {number_of(shift, T1)}")
    desk.fill({"location": "Ash", "train_complete": "telemetry"}, ["None handled"], press="Issue")
    expect(desk.form).to_contain_text("which the new limits leave out")
    desk.fill(press="Keep Main between SSS Ash and NSS Ash")
    expect(desk.form).to_contain_text("from SSS Ash to Cove")
    desk.save({"train_complete": "telemetry"}, ["None handled"], press="Issue")
    desk.read_out(("SSS Ash", "Cove"))

    desk.act(T1, "Roll up")
    heard = {"number": number_of(shift, T1), "to": "MP 20", "train_complete": "telemetry"}
    desk.save(heard, ["None handled"], press="Release this part")
    expect(watcher.row(T1)).to_contain_text("from MP 20 to Cove")

    for train, first, last in ((T1, "MP 20", "Cove"), (T2, "NSS Ash", "SSS Ash")):
        desk.act(train, "Release")
        heard = {"number": number_of(shift, train), "from": first, "to": last, "train_complete": "telemetry"}
        desk.save(heard, ["None handled"], press="Release")
    expect(watcher.page.locator("#no-rows")).to_have_text("Nobody holds any track.")
