from playwright.sync_api import expect

from tests.browser.desk import Desk
from tests.railway import T1, T2
from tests.shift import later


def test_two_clicks_draft_a_warrant_and_a_live_update_wipes_nothing(desk, shift):
    page = desk.page
    desk.type(T1)
    for place in ("Harbor", "Ash"):
        page.locator(f"[data-point={place}] .place").click()
    expect(page.locator("#typed")).to_have_value(f"{T1} proceed Harbor to Ash ")
    expect(desk.answer).to_contain_text("No conflict. Holds Coast: Main 0.0\N{EN DASH}10.05")

    shift.work("amy", "5", "8").ok
    expect(desk.answer).to_contain_text("Amy Adams holds Main between MP 5 and MP 8")
    expect(page.locator("#typed")).to_be_focused()
    expect(page.locator("#typed")).to_have_value(f"{T1} proceed Harbor to Ash ")
    desk.answer.get_by_role("button", name="Shorten").click()
    expect(desk.answer).to_contain_text("No conflict. Holds Coast: Main 0.0\N{EN DASH}5.0")


def test_a_crowded_desk_is_worked_by_keys_and_hides_no_restriction(desk, shift):
    page, keys = desk.page, desk.page.keyboard
    holders = (T1, T2, "amy", "bob", "cal")
    last = [shift.work(holder, f"14.{at}", f"14.{at + 1}").ok for at, holder in enumerate(holders)][-1]
    shift.bulletin("A", "4", "5", mph=10).ok
    expect(page.locator("[data-mark]")).to_have_count(len(holders) + 1)
    expect(page.locator("[data-mark]", has_text="10 MPH")).to_be_in_viewport(ratio=1)

    expect(page.locator("#typed")).to_be_focused()
    keys.press("Alt+n")
    keys.type("weat\n")
    expect(desk.form).to_have_attribute("aria-label", "Weather")
    keys.type("Ash\n")
    expect(desk.form.get_by_label("Conditions")).to_be_focused()
    keys.press("Escape")
    expect(page.locator("dialog")).to_have_count(0)
    keys.type("/eve")
    expect(page.locator("#typed")).to_have_value("eve")

    keys.press("Alt+f")
    keys.type(f"{last['number']}\n")
    expect(desk.row("Cal Cole").get_by_role("button", name="Read out")).to_be_focused()
    keys.press("Tab")
    # Held down, Enter opens the question and does not go on to answer it.
    for _ in range(3):
        keys.down("Enter")
    keys.up("Enter")
    expect(desk.form.locator("form:not([aria-busy])")).to_contain_text("Cancel track warrant")
    assert shift.get(f"authorities/{last['id']}/")["state"] == "issued"
    keys.press("Escape")

    keys.press("?")
    expect(desk.form).to_contain_text("Find by number")


def test_a_screen_says_when_it_is_stale_and_catches_up_by_itself(desk, shift, server):
    banner = desk.page.locator("#banner")
    server.kill("web")
    expect(banner).to_contain_text("Connection lost")
    shift.proceed(T2, "12", "20").ok
    expect(banner).not_to_contain_text("Connection lost")
    expect(desk.row(T2)).to_be_visible()


def test_with_no_worker_the_desk_warns_and_still_shows_what_is_overdue(visit, shift, server):
    with server.paused("worker"):
        desk = Desk(visit("/desk/"))
        shift.grant(shift.foul("amy", "22", "24", until=later(seconds=4)))
        expect(desk.row("Amy Adams")).to_contain_text("Overdue")
        expect(desk.page.locator("#banner")).to_contain_text("Alerts are delayed")
        desk.page.get_by_role("button", name="Silence alarm").click()
        expect(desk.page.locator("#silence")).to_be_empty()
        expect(desk.queue).to_contain_text("Amy Adams")
    expect(desk.page.locator("#heartbeat")).to_have_text("Live")
    # The test cannot fill the disk, so it changes what the stream is heard to say.
    desk.page.evaluate("""() => {
        const parse = JSON.parse;
        JSON.parse = (text) => parse(text.replace(/"disk": "[a-z]+"/, '"disk": "low"'));
    }""")
    expect(desk.page.locator("#banner")).to_contain_text("disk is nearly full")
    expect(desk.page.locator("#heartbeat")).to_have_text("Disk low")
    expect(desk.page.get_by_role("button", name="Silence alarm")).to_be_visible()

    desk.page.get_by_role("link", name="Train sheet").click()
    expect(desk.page.locator("#away")).to_contain_text("Overdue: Amy Adams")


def test_what_people_type_is_shown_as_text(desk, shift):
    markup = "<img src=x onerror=alert(1)>"
    authority = shift.work(T1, "12", "20", instructions=[markup]).ok
    bulletin = shift.bulletin("F", "14", "15", text=markup).ok
    expect(desk.queue).to_contain_text(markup)
    for path in (f"/authorities/{authority['id']}/", f"/bulletins/{bulletin['id']}/"):
        desk.page.goto(path)
        expect(desk.page.locator("main")).to_contain_text(markup)


def test_an_issue_whose_answer_was_lost_is_not_made_twice_after_a_sign_out(desk, shift):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page, url = desk.page, "**/api/v1/authorities/"
    keys = []
    page.on("request", lambda sent: sent.url.endswith("/authorities/") and keys.append(sent.headers["idempotency-key"]))
    page.route(url, lose_the_answer, times=1)
    desk.issue("amy work MP 12 to MP 14")
    expect(page.get_by_text("may or may not have been done")).to_be_visible()
    page.route(url, lambda route: route.fulfill(status=401, json={"status": 401}), times=1)
    page.keyboard.press("Enter")
    expect(page.get_by_text("You are signed out")).to_be_visible()
    page.keyboard.press("Enter")
    desk.stage("Receiver")
    assert keys == [keys[0]] * 3
    assert len(shift.get("authorities/")["results"]) == 1
