from datetime import UTC, datetime

from audit import chain
from audit.models import Entry
from railroad.models import Employee
from tests.audit.owner import as_owner, rebuild_chain
from tests.railway import T1
from tests.shift import later
from tests.transfer.steps import answer


def exceptions(shift, **query):
    return shift.get("audit/exceptions/", "sam", **query).ok["results"]


def test_each_kind_of_exception_is_listed_and_ordinary_work_is_not(shift, clock):
    held = shift.proceed(T1, "MP 12", "MP 28", until=later(minutes=30))
    shift.work("amy", "MP 20", "MP 22").refused("overlap")
    shift.work("amy", "MP 75", "MP 78").refused("wrong_method")
    shift.repeat(held, limits=[{"from": "MP 12", "to": "MP 18"}]).refused("wrong_repeat")
    shift.grant(held)
    shift.bulletin("A", "MP 20", "MP 21", mph=25).ok
    shift.acknowledge_notices(T1)
    shift.bulletin("A", "MP 22", "MP 23", mph=10).ok
    clock.wait(minutes=11)
    shift.acknowledge_notices(T1)
    clock.wait(minutes=20)
    Employee.objects.filter(username="dora").update(is_trainee=True)
    answer(shift, shift.release(held)).ok
    shift.release(held).ok

    kinds = ["refused_lap", "wrong_repeat", "late_acknowledgement", "overdue", "countersigned"]
    assert [each["kind"] for each in exceptions(shift)] == kinds
    assert [each["holder"] for each in exceptions(shift, kind="refused_lap")] == ["amy"]
    assert [each["kind"] for each in exceptions(shift, train=T1)] == kinds[1:]
    assert chain.verify().whole


def test_an_exception_is_reviewed_once_with_a_note_that_is_journaled(shift, sam):
    shift.proceed(T1, "MP 12", "MP 28").ok
    for worker in ("amy", "bob"):
        shift.work(worker, "MP 20", "MP 22").refused("overlap")
    first, second = exceptions(shift)
    path = f"audit/exceptions/{first['sequence']}/review/"
    shift.post(path, {"note": " "}, "sam").invalid("note")
    assert shift.post(path, {"note": "<i>Misread</i>"}, "sam").ok["review"]["reviewed_by"] == "sam"
    shift.post(path, {"note": "Again"}, "sam").invalid("note")

    assert Entry.objects.latest("sequence").summary.endswith("(refused lap): <i>Misread</i>")
    assert exceptions(shift, reviewed="false") == [second]
    assert [each["review"]["note"] for each in exceptions(shift, reviewed="true")] == ["<i>Misread</i>"]
    page = sam.get("/review/exceptions/?reviewed=true")
    assert (page.context["waiting"], "&lt;i&gt;Misread" in page.text, "<i>" in page.text) == (1, True, False)
    assert shift.post("audit/exceptions/1/review/", {"note": "Not one"}, "sam").status == 404


def test_the_figures_count_by_the_local_day_of_issue(shift, clock, client):
    clock.set(datetime(2031, 1, 15, 8, 55, tzinfo=UTC))  # 2355 on the 14th.
    for worker, milepost, seconds in (("amy", 3, 30), ("bob", 13, 60), ("cal", 16, 300)):
        held = shift.work(worker, f"MP {milepost}", f"MP {milepost + 1}", until=later(minutes=20))
        clock.wait(seconds=seconds)
        shift.grant(held)
    shift.act(shift.work("eve", "MP 20", "MP 21"), "cancel").ok
    clock.wait(minutes=30)

    def figures(**query):
        return [list(each.values()) for each in shift.get("audit/figures/", "sam", **query).ok["days"]]

    assert figures(days=2) == [["2031-01-14", 3, 60, 300, 0], ["2031-01-15", 0, None, None, 3]]
    assert figures(days=1, last_day="2031-01-14") == [["2031-01-14", 3, 60, 300, 0]]
    assert figures(days=2, subdivision="Quarry") == [[f"2031-01-{day}", 0, None, None, 0] for day in (14, 15)]
    client.force_login(Employee.objects.get(username="sam"))
    assert client.get("/review/charts/").text.count('<path d="M') == 2 * 5 + 3  # Rules, and three columns.


def test_the_integrity_page_names_the_first_broken_entry_and_a_cut_off_tail(shift, sam):
    shift.grant(shift.work("amy", "MP 3", "MP 8"))
    head = shift.post("audit/verify/", user="sam").ok["head"]
    assert "matches every head" in sam.post("/review/integrity/", {"heads": head}).text
    assert sam.post("/review/integrity/", {"heads": "6:abc"}).status_code == 400
    as_owner("DELETE FROM audit_entry WHERE sequence > 4")
    rebuild_chain()
    assert "Entry 5 is missing. The journal has been cut off" in sam.post("/review/integrity/", {"heads": head}).text
    as_owner("UPDATE audit_entry SET holder = 'bob' WHERE sequence > 2")
    assert "Entry 3 has been altered" in sam.post("/review/integrity/").text
    assert shift.post("audit/verify/", user="sam").ok["head"] == ""
