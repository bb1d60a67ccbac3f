from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.railway import T1


def live(shift):
    return {each["holder"]: each for each in shift.get("authorities/", live="true")["results"]}


def test_make_joint_reissues_the_holder_before_the_newcomer(desk, shift):
    first = shift.grant(shift.work("amy", "12", "20"))
    desk.type("bob work MP 16 to MP 24")
    desk.answer.get_by_role("button", name="Make joint").click()
    desk.save(press="Start")
    desk.save(ticks=["Not shared"], press="Issue")
    expect(desk.readout).to_contain_text("Step 1 of 2")
    desk.read_and_repeat(("12", "20"))
    assert "bob" not in live(shift)
    desk.give_ok()
    expect(desk.readout).to_contain_text("Step 2 of 2")
    desk.read_out(("16", "24"))

    expect(desk.row("joint with Bob Burke")).to_contain_text("Amy Adams")
    assert shift.now(first)["state"] == "voided"
    assert {each["state"] for each in live(shift).values()} == {"in_effect"}
    desk.act("joint with Amy Adams", "Job briefing")
    desk.save()
    expect(desk.row("joint with Amy Adams")).to_contain_text("briefing")


def test_foul_time_in_a_control_point_from_a_misheard_repeat_to_release(desk, shift):
    desk.issue("cal foul time CP 88 for 30 min")
    desk.save(ticks=["Blocks are applied"], press="Issue")
    desk.read_and_repeat(("CP 80", "CP 88"))
    expect(desk.readout).to_contain_text("Heard CP 80 to CP 88")
    desk.repeat_from_here(("CP 88", "CP 88"))
    desk.give_ok()

    desk.type(f"{T1} track and time MP 85 to MP 90 on Main 2 for 1 hour")
    expect(desk.answer).to_contain_text("Foul time is never joint")
    expect(desk.answer.get_by_role("button", name="Make joint")).to_have_count(0)

    desk.act("Cal Cole", "Release")
    heard = {"number": live(shift)["cal"]["number"], "from": "CP 88", "to": "CP 88"}
    desk.save(heard, ["None handled", "Not shared"], press="Release")
    assert live(shift) == {}


def test_a_sharer_who_is_not_clear_blocks_the_release(desk, shift):
    authority = shift.work("amy", "12", "20", electronic=True).ok
    desk.act("Amy Adams", "Read out")
    desk.readout.get_by_role("button", name="It did not arrive").click()
    desk.read_and_repeat(("12", "20"))
    desk.readout.get_by_role("button", name="Acknowledged").click()
    expect(desk.readout).to_be_hidden()
    heard = {"number": authority["number"], "from": "12", "to": "20"}
    desk.act("Amy Adams", "Share")
    desk.save({"employee": "bob"}, ["Job briefing held"], press="Share")
    expect(desk.row("Amy Adams")).to_contain_text("Shared by 1")

    desk.act("Amy Adams", "Release")
    desk.fill(heard, ["None handled", "Sharers clear"], press="Release")
    expect(desk.form).to_contain_text("Not clear of the limits: Bob Burke")
    desk.save(press="Cancel")
    assert shift.now(authority)["state"] == "in_effect"

    desk.act("Amy Adams", "Clear Bob Burke")
    desk.save(press="Record clear")
    desk.act("Amy Adams", "Release")
    desk.save(heard, ["None handled", "Sharers clear"], press="Release")
    assert shift.now(authority)["state"] == "released"


def test_a_paper_authority_is_entered_late(desk, shift):
    day = (timezone.now() - timedelta(days=2)).date().isoformat()
    desk.command("Late entry from paper")
    paper = {"number": 7, "initials": "RO", "ok_time": "0900", "ok_date": day, "until_time": "1100"}
    desk.fill(paper | {"line": "amy work MP 12 to MP 20 until 1100"}, press="Enter it")
    expect(desk.form).to_contain_text("Leave the time limit out")
    desk.save({"line": "amy work MP 12 to MP 20"}, press="Enter it")
    expect(desk.row("Track warrant P7")).to_contain_text("Late entry")
    expect(desk.row("Track warrant P7")).to_contain_text("Overdue")
