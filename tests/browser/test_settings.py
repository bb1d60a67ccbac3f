from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from railroad.models import Employee, Railroad
from tests.browser.desk import Forms


def test_a_supervisor_adds_a_person_ends_a_qualification_and_prints_a_link(visit):
    page = visit("/settings/people/", "sam")
    forms = Forms(page)
    page.get_by_role("button", name="Add a person").click()
    forms.save({"username": "ivy/2", "name": "Ivy Ives", "initials": "II", "role": "employee"}, ["Qualified"])
    ivy = page.get_by_role("row", name="Ivy Ives")
    ivy.get_by_role("button", name="Change").click()
    Employee.objects.filter(username="ivy/2").update(craft="bridges")  # By someone else, while the form is open.
    forms.save({"qualified_until": "2020-01-31"})
    expect(ivy).to_contain_text("bridges")
    page.get_by_label("Find a person").fill("BRIDGES ivy")
    expect(page.get_by_role("row")).to_have_count(2)
    ivy.get_by_role("button", name="Password link").click()
    expect(page.locator(".slip")).to_contain_text("/welcome/")
    page.get_by_role("link", name="Qualifications").click()
    expect(ivy).to_contain_text("Expired")
    assert Axe().run(page).violations_count == 0


def test_the_training_mark_is_on_the_phone_and_stays_on_paper(visit):
    Railroad.objects.update(is_training=True)
    expect(visit("/field/", "amy").get_by_role("note")).to_have_text("TRAINING: NOT FOR OPERATING USE")
    page = visit("/settings/people/", "sam")
    page.emulate_media(media="print")
    expect(page.get_by_role("note")).to_be_visible()
    expect(page.get_by_role("banner")).to_be_hidden()
