import subprocess
import sys
from datetime import timedelta
from zoneinfo import ZoneInfo

import time_machine
from django.db import transaction
from django.utils import timezone
from playwright.sync_api import expect

from tests.audit.owner import as_owner, rebuild_chain
from tests.authorities.test_late_entries import enter
from tests.browser.desk import Desk
from tests.railway import T1
from tests.shift import limit


class Forms(Desk):
    def __init__(self, page):
        self.page = page


def test_a_supervisor_learns_who_held_a_milepost_at_0314_what_they_were_told_and_by_whom(shift, visit, tmp_path):
    night = (timezone.now().astimezone(ZoneInfo("America/Anchorage")) - timedelta(days=5)).replace(hour=3, minute=5)
    as_owner("UPDATE audit_entry SET at = at - interval '6 days'")  # The railway has to be older than that night.
    rebuild_chain()
    # One transaction, or the real worker would find the night's deadlines five days overdue.
    with time_machine.travel(night.timestamp(), tick=False) as clock, transaction.atomic():
        held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
        shift.bulletin("A", "MP 25", "MP 26", mph=10, text="<i>Heave</i>").ok
        clock.shift(timedelta(minutes=15))
        shift.acknowledge_notices(T1)
        shift.release(held).ok
        shift.release(shift.grant(shift.work("amy", "MP 20", "MP 22"))).ok

    page = visit("/desk/", "sam")
    page.get_by_role("link", name="Review").click()
    expect(page.locator("#asked")).to_have_text("In force on Coast")
    page.get_by_label("Milepost or place").fill("MP 21")
    page.get_by_label("Time", exact=True).fill("0314")
    page.get_by_label("Day", exact=True).fill(night.date().isoformat())
    page.get_by_role("button", name="Show").click()

    answer, line = page.locator("#accounts"), page.locator("#line")
    expect(answer.locator("h3")).to_have_text([T1])
    for said in ("In effect", held.texts["limit_1"], "dispatcher DD. By Dora Diaz", "10 MPH", "<i>Heave</i>"):
        expect(answer).to_contain_text(said)
    expect(answer).not_to_contain_text("acknowledged by radio")
    for said in ("NOT THE LIVE DESK", "Dora Diaz had the desk", "0314:59", f"{T1} · TW {held['number']}"):
        expect(line).to_contain_text(said)

    page.get_by_role("button", name="Next event").click()
    expect(answer).to_contain_text("acknowledged by radio")
    page.keyboard.press(".")
    expect(answer).to_contain_text("No authority held MP 21")
    page.keyboard.press(".")
    expect(answer.locator("h3")).to_have_text(["Amy Adams"])
    scrubber = page.get_by_label("Time of day")
    scrubber.fill(str(int(scrubber.input_value()) - 10))
    expect(line).to_contain_text("0310:59")
    page.keyboard.press("?")
    expect(page.get_by_role("dialog")).to_contain_text("Previous event")
    page.reload()
    expect(answer.locator("h3")).to_have_text([T1])

    ok_at, released_at = ((night + timedelta(minutes=each)).isoformat() for each in (-60, -30))
    enter(shift, "bob", {"ok_at": ok_at, "released_at": released_at}, limits=[limit("20", "22")]).ok
    scrubber.fill(str(int(scrubber.input_value()) - 50))
    expect(answer).to_contain_text("Issued on paper and entered later: Track warrant P907 to Bob Burke")
    expect(answer).not_to_contain_text("No authority held")

    page.get_by_role("button", name="Export a bundle").click()
    Forms(page).fill({"reason": "Near miss"}, press="Export")
    with page.expect_download() as download:
        page.get_by_role("link", name="incident-bundle-").click()
    download.value.save_as(tmp_path / "bundle.zip")
    checked = subprocess.run(
        [sys.executable, "-I", tmp_path / "bundle.zip"], capture_output=True, text=True, check=True
    )
    assert "Near miss" in checked.stdout


def test_an_exception_is_reviewed_and_the_journal_exported(shift, visit):
    shift.proceed(T1, "MP 12", "MP 28").ok
    shift.work("amy", "MP 20", "MP 22").refused("overlap")
    page = visit("/review/exceptions/", "sam")
    page.get_by_role("button", name="Mark reviewed").click()
    Forms(page).fill({"note": "Misread the sheet."}, press="Mark reviewed")
    expect(page.get_by_text("Nothing is waiting")).to_be_visible()
    page.goto("/review/journal/?person=sam")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export as CSV").click()
    [_, row] = download.value.path().read_text().splitlines()
    assert "Misread the sheet." in row


def test_the_train_sheet_is_written_from_the_desk_and_from_its_own_page(shift, desk):
    page, soon = desk.page, timezone.now().astimezone(ZoneInfo("America/Anchorage")) + timedelta(hours=1)
    desk.command("Crew on duty")
    desk.save({"train": T1, "employee": "gus", "limit_at": f"{soon:%H%M %Z}"}, ["Conductor"])
    expect(desk.queue).to_contain_text("Gus Gray, conductor of CPR 1, must be off duty by")
    desk.command("Station time")
    desk.save({"train": T1, "direction": "north", "place": "Ash"}, ["Departed"])

    page.get_by_role("link", name="Train sheet").click()
    page.wait_for_url("**/train-sheet/")
    paper = page.locator(".sheet")
    expect(paper.get_by_role("row", name="Ash")).to_contain_text("Departed")
    page.get_by_role("button", name="Unusual event").click()
    desk.fill({"text": "Moose"}, [T1], "Save")
    expect(paper).to_contain_text(f"Moose Affected: {T1}")
    page.emulate_media(media="print")
    expect(page.locator("button:visible")).to_have_count(0)
    expect(paper).to_be_visible()
