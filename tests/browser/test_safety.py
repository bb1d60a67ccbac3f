from playwright.sync_api import expect

from ontrack.models import Briefing
from tests.browser.phone import SCREEN, Phone
from tests.ontrack.forms import Crew, on
from tests.shift import later

BRIEFING = {"work": "Ties", "place_of_safety": "The road", "other_tracks": "Ask me"}
SMALL_TARGETS = """controls => controls.filter(each => each.getBoundingClientRect().height < 48).length"""


def open_screen(phone, name):
    phone.tab("Safety")
    phone.screen.locator(".choice", has_text=name).click()


def test_forms_filled_in_with_no_signal_arrive_once_and_a_missed_check_in_reaches_the_desk(visit, shift, desk):
    shift.grant(shift.work("amy", "15", "25"))
    amy = Phone(visit("/field/", "amy", **SCREEN))
    open_screen(amy, "Job briefings")
    expect(amy.screen).to_contain_text("You have had no briefing")

    amy.signal(False)
    amy.tab("Authority")
    amy.press("Brief the group")
    assert amy.form.locator("button, select, textarea, .tick").evaluate_all(SMALL_TARGETS) == 0
    assert amy.form.evaluate("form => form.scrollWidth") <= 360
    amy.save(BRIEFING | {"employee": "bob"}, press="Record briefing")
    open_screen(amy, "Your statement")
    amy.press("Make a statement")
    expect(amy.form).to_contain_text("1,100 ft")
    for answer in amy.form.get_by_label("No", exact=True).all():
        answer.check()
    statement = on("20", "22") | {"until": "2359", "sight_feet": 1099, "place_of_safety": "The ditch"}
    amy.save(statement, ["Minor repair", "It is on no track"], "Check and record")
    amy.page.reload()
    expect(amy.status("Statement")).to_have_text("Not sent")
    assert not Briefing.objects.exists()

    amy.signal(True)
    expect(amy.status("Statement")).to_have_text("Refused")
    expect(amy.banners).to_contain_text("Get clear of the track")
    open_screen(amy, "Job briefings")
    expect(amy.status("Job briefing")).to_have_text("Not complete")
    expect(amy.screen).to_contain_text("Main between MP 15 and MP 25")
    crew = Crew(shift)
    crew.post(f"briefings/{Briefing.objects.get().id}/acknowledge", user="bob").ok
    expect(amy.status("Job briefing")).to_have_text("Complete")

    crew.set_out(entering_slide_zone=True, next_at=later(seconds=3)).ok
    expect(desk.queue).to_contain_text("Check-in missed in a slide zone")
    # Only the Celery worker raises this notice, and in a slide zone it also tells the supervisors.
    amy.tab("Authority")
    expect(amy.screen).to_contain_text("Check in now")
    assert "send someone to find them" in shift.notices("sam")[0]["text"]
    amy.banners.get_by_text("You missed your check-in").click()
    amy.screen.get_by_role("button", name="Check in", exact=True).click()
    amy.save({"location": "MP 12", "next_at": "30"}, ["Out of the slide zone"], "Check in")
    expect(desk.queue).not_to_contain_text("Check-in missed")
