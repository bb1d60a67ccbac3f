from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from railroad.models import Employee
from tests.browser.desk import ZONE
from tests.railway import T1


def test_papers_that_could_not_be_issued_are_entered_from_the_desk(shift, desk):
    Employee.objects.filter(username="eve").update(qualified=False)
    shift.bulletin("out_of_service", "62", "63", foreman="cal").ok
    old = shift.grant(shift.work("amy", "12", "20"))

    desk.enter_from_paper(f"{T1} proceed 60 to Dune Jct proceed U0 to U10")
    expect(desk.form).to_contain_text("CPR 1 may be on Main between MP 62 and MP 63")
    desk.page.keyboard.press("Escape")
    desk.enter_from_paper("eve foul time 40 to 42")
    expect(desk.form).to_contain_text("Foul time needs a time limit")
    desk.page.keyboard.press("Escape")
    expect(desk.queue).to_contain_text("Paper authority on protected track")
    expect(desk.queue).to_contain_text("Paper not honoured")

    ok_at = timezone.localtime(timezone.now() - timedelta(minutes=10), ZONE)
    paper = {"number": 3, "initials": "DD", "ok_time": f"{ok_at:%H%M}", "ok_date": ok_at.date()}
    desk.command("Late entry from paper")
    desk.fill({"line": "bob work 12 to 24", "voids": str(old["id"]), **paper}, press="Enter it")
    desk.fill(ticks=["Are on the paper"])
    desk.save(ticks=["None handled", "Not shared"], press="Enter it")
    expect(desk.row("Bob Burke")).to_contain_text("P3")
    assert shift.now(old)["state"] == "voided"
