from playwright.sync_api import expect

from tests.browser.desk import Forms
from tests.browser.sound import Untouched, listening

WASHOUT = {"kind": "washout", "subdivision": "Coast", "location": "22"}


def test_a_desk_says_that_its_sound_is_off_until_it_can_sound_and_proves_it_each_shift(shift, visit, server):
    shift.post("emergencies/", WASHOUT).ok
    desk = Untouched(visit("/healthz", prepare=listening), f"{server.url}/desk/")
    desk.wait_to_say("Sound is off")
    for key in ("Shift", "Alt", "Escape"):
        desk.press(key)
    assert desk.says("Sound is off")
    assert desk.value("[tones, audio.state, document.title.slice(0, 5)].join()") == "0,suspended,ALARM"
    desk.press("x")
    desk.wait_to_sound()

    page, banner = desk.page, desk.page.locator("#sound")
    page.get_by_role("button", name="Silence alarm").click()
    for answer, left in (("I did not", 1), ("I heard it", 0)):
        before = desk.value("tones")
        banner.get_by_role("button", name="Test the sound").click()
        Forms(page).save(press=answer)
        assert desk.value("tones") == before + 2
        expect(banner.get_by_text("has not been heard")).to_have_count(left)
    shift.post("desks/South/leave/").ok
    shift.post("desks/South/take/").ok
    expect(banner).to_contain_text("has not been heard")

    # As when another program takes the speaker, and the browser will not give it back by itself.
    page.evaluate("audio.resume = async () => {}; audio.suspend()")
    expect(banner).to_contain_text("Sound is off")
    page.evaluate("delete audio.resume")
    page.keyboard.press("x")
    expect(banner).not_to_contain_text("Sound is off")
