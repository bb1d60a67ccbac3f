from playwright.sync_api import expect

from tests.browser.desk import Forms
from tests.browser.phone import SCREEN, Phone
from tests.railway import T1, T2
from tests.shift import limit


def test_a_crew_takes_a_new_engine_number_and_reports_the_junction_under_it(shift, desk, visit):
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": []}).ok
    shift.grant(shift.issue(T1, limit("Cove", "Cove Jct", "proceed"), limit("Q0", "Pit", "proceed", on="Quarry")))
    phone = Phone(visit("/", "gus", **SCREEN))

    desk.act(T1, "New engine number")
    desk.save({"train": T2}, press="Continue")
    desk.read_and_repeat(("Cove", "Cove Jct"), ("Q0", "Pit"))
    expect(desk.readout).to_contain_text(f"confirm that your train is now {T2}")
    phone.press("Confirm the new number")
    phone.save(press="It is")
    desk.readout.get_by_role("button", name="Give the OK").click()
    phone.tick_each_line()
    phone.save(press="Acknowledge")
    expect(desk.row(T2)).to_contain_text("In effect")

    [new] = shift.get("authorities/", live="true")["results"]
    expect(phone.status(new["title"])).to_have_text("In effect")
    phone.press("Roll up")
    phone.fill({"number": new["number"], "limit": "0", "from": "Cove", "to": "Cove Jct"}, ["None handled"])
    phone.fill({"position of Cove Jct": "normal", "train_complete": "telemetry"})
    for answer in phone.form.get_by_label("No", exact=True).all():
        answer.check()
    phone.fill(press="Continue")
    expect(phone.form).to_contain_text("You will have no protection on")
    phone.fill(ticks=["The whole train is clear"], press="Release")
    expect(desk.row(T2)).not_to_contain_text("Cove Jct")
    assert [each["switch"] for each in shift.get("switch-reports/")["results"]] == ["Cove Jct"]


def test_a_supervisor_hands_over_for_a_holder_who_cannot_answer(shift, visit):
    new = shift.act(shift.grant(shift.work("amy", "12", "20")), "relief", employee="bob").ok
    page = visit("/authorities/", "sam")
    page.get_by_role("button", name="Hand over").click()
    Forms(page).save({"reason": "Taken to hospital"}, press="Hand over")
    expect(page.get_by_role("button", name="Hand over")).to_have_count(0)
    assert shift.now(new)["handed_over_at"]
