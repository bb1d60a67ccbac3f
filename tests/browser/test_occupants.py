from playwright.sync_api import expect

from tests.browser.desk import report_passing
from tests.browser.phone import SCREEN, Phone
from tests.railway import T1

AS_THE_FIRST_RELEASE_KEPT_IT = """async () => {
  const { load, save } = await import("/static/field/storage.js");
  const { need_to_know, emergencies, ...copy } = await load("copy");
  copy.bulletin_lines = copy.bulletin_lines.map(({ in_effect, awaits_closing, relief, relief_name, ...line }) => line);
  await save("copy", copy);
  const body = { subdivision: "Coast", switch: "SSS Ash", position: "reversed", reported_by: "amy" };
  const key = crypto.randomUUID();
  await save(`queue:${key}`, { key, order: 1, at: copy.now, label: "SSS Ash reversed", path: "switch-reports/", body });
}"""


def test_a_train_is_read_all_that_it_has_yet_to_be_told_in_one_call_and_keeps_it_in_view(shift, desk, visit):
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": []}).ok
    shift.grant(shift.proceed(T1, "3", "25"))
    shift.bulletin("F", "4", "5", text="Ties beside the track.").ok
    shift.bulletin("A", "14", "15", mph=10).ok
    shift.report_switch("SSS Ash", "reversed").ok
    item = desk.queue.locator("> li")
    expect(item.locator(".badge")).to_have_text(["Stop", "Speed", "Note"])
    expect(item).to_have_count(1)

    item.get_by_role("button", name="Read all 3").click()
    desk.form.get_by_label("Ties beside the track").uncheck()
    desk.save(press="Repeated and acknowledged")
    expect(item.locator(".badge")).to_have_text(["Note"])
    item.locator("strong").click()
    expect(desk.row(T1).locator("li", has_text="10 MPH")).to_contain_text("Gus Gray acknowledged by radio")

    phone = Phone(visit("/", "gus", **SCREEN))
    phone.press("Acknowledge notice")
    expect(item).to_have_count(0)
    expect(phone.status(f"On the track of {T1}")).to_have_text("3 in force")
    expect(phone.screen.locator(".need-to-know li").first).to_contain_text("SSS Ash")


def test_a_place_outside_authority_is_struck_or_declared_and_a_paper_lap_stays_in_the_queue(shift, desk):
    shift.grant(shift.proceed(T1, "3", "15"))
    shift.grant(shift.work("amy", "20", "25"))
    place = desk.page.locator("[data-place]", has_text=T1)
    report_passing(shift, T1, "MP 8")
    report_passing(shift, T1, "MP 28")
    expect(place).to_contain_text("OUTSIDE")
    desk.queue.get_by_role("button", name="Strike as a slip").click()
    desk.save({"reason": "Misheard"}, press="Strike it")
    expect(place).to_contain_text("last known at MP 8")

    desk.enter_from_paper("bob work MP 24 to MP 27")
    for name in ("Amy Adams", "Bob Burke"):
        desk.form.get_by_role("button", name=f"Read it to {name}").click()
        desk.save(press="Repeated and acknowledged")
    expect(desk.queue.locator("strong")).to_have_text(["Lap of authority"])
    desk.page.keyboard.press("Escape")
    desk.queue.get_by_role("button", name="Open Bob Burke").click()
    expect(desk.rows.locator(".open")).to_contain_text("Track warrant P1")

    report_passing(shift, T1, "MP 17")
    desk.queue.get_by_role("button", name="Declare overrun").click()
    desk.save(press="Raise the alarm")
    expect(desk.form).to_contain_text("may be between MP 15 and MP 17")
    expect(desk.form.get_by_role("button", name="Read it to Amy Adams")).to_be_visible()


def test_a_copy_and_a_queue_that_the_first_release_stored_still_open(shift, visit):
    shift.grant(shift.work("amy", "15", "18"))
    shift.on_line(shift.form_b("amy", "32", "34").ok, "confirm", by="amy").ok
    phone = Phone(visit("/", "amy", **SCREEN))
    phone.signal(False)
    phone.page.evaluate(AS_THE_FIRST_RELEASE_KEPT_IT)
    phone.page.reload()
    expect(phone.status("Track warrant")).to_have_text("In effect")
    expect(phone.status("Bulletin")).to_have_text("Form B")
    expect(phone.screen).not_to_contain_text("It protects nobody")
    expect(phone.banners).to_contain_text("1 report not yet sent")
    phone.signal(True)
    expect(phone.page.locator("#toasts")).to_contain_text("Sent: SSS Ash reversed")
