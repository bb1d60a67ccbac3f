from datetime import timedelta

from django.utils import timezone
from knox.models import AuthToken
from playwright.sync_api import expect

from accounts.services import set_password
from field.models import Defect, Device
from railroad.models import Employee, Railroad
from tests.browser.phone import SCREEN, Phone
from tests.browser.storage import breakable_storage, close_storage

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) AppleWebKit/605.1.15 Version/17.4 Mobile Safari/604.1"


def defects():
    return list(Defect.objects.order_by("id").values_list("description", flat=True))


def test_a_report_is_sent_whatever_becomes_of_the_storage_and_one_that_is_not_saved_says_so(visit):
    phone = Phone(visit("/", "amy", prepare=breakable_storage, **SCREEN))
    close_storage(phone, and_it="fails")
    phone.report_defect("MP 14", "Broken rail")
    assert defects() == ["Broken rail"]

    phone.signal(False)
    phone.report_defect("MP 15", "Sun kink")
    expect(phone.page.locator("#toasts")).to_contain_text("Not sent, and not saved")
    expect(phone.banners).to_contain_text("A report is not saved")
    close_storage(phone)
    phone.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(phone.banners).not_to_contain_text("save")

    close_storage(phone)
    phone.report_defect("MP 16", "Washout")
    expect(phone.page.locator("#toasts")).to_contain_text("Kept on this phone")
    phone.page.reload()
    expect(phone.banners).to_contain_text("2 reports not yet sent")
    phone.signal(True)
    expect(phone.banners).to_be_empty()
    assert defects() == ["Broken rail", "Sun kink", "Washout"]


def test_after_a_new_password_one_sign_in_makes_the_phone_live_again(shift, visit, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]  # As the server has.
    Railroad.objects.update(require_second_factor=False)
    phone = Phone(visit("/", "amy", **SCREEN))
    set_password(employee=Employee.objects.get(username="amy"), password="green over red", actor=None)
    expect(phone.page.locator("#link")).to_have_text("Signed out")
    phone.tab("Phone")
    phone.press("Sign in again")
    phone.page.get_by_label("Username").fill("amy")
    phone.page.get_by_label("Password").fill("green over red")
    phone.page.keyboard.press("Enter")
    phone.is_live()
    assert Device.objects.count() == 1


def test_a_phone_whose_token_has_ended_says_so_and_keeps_its_authority_and_its_reports(shift, visit):
    shift.grant(shift.work("amy", "12", "18"))
    phone = Phone(visit("/", "amy", **SCREEN))
    page, badge = phone.page, phone.page.locator("#link")
    AuthToken.objects.update(expiry=timezone.now() - timedelta(seconds=1))
    phone.report_defect("MP 40", "Broken rail")
    expect(badge).to_have_text("Signed out")

    page.context.set_offline(True)
    page.goto("/field/")
    expect(phone.banners).to_contain_text("This phone is signed out")
    expect(phone.banners).to_contain_text("1 report not yet sent")
    expect(phone.status("Track warrant")).to_have_text("In effect")
    page.context.set_offline(False)
    phone.tab("Phone")
    phone.press("Sign in again")
    phone.is_live()
    expect(phone.banners).to_be_empty()
    assert defects() == ["Broken rail"]

    phone.signal(False)
    for days, words in ((28, "sign-in ends at"), (31, "This phone is signed out")):
        page.clock.set_system_time(timezone.now() + timedelta(days=days))
        page.reload()
        expect(phone.banners).to_contain_text(words)


def test_an_iphone_installs_the_app_before_it_is_set_up(visit):
    safari = visit("/", "amy", user_agent=IPHONE, **SCREEN)
    expect(safari.locator("#screen")).to_contain_text("Install the app first")
    expect(safari.get_by_role("button", name="Set up this phone")).to_be_hidden()
    assert Device.objects.count() == 0

    safari.context.add_init_script("navigator.standalone = true")
    safari.reload()
    Phone(safari)
    assert Device.objects.count() == 1
