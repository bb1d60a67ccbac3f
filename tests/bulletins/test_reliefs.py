import pytest
from django.db import DatabaseError, transaction
from django.utils import timezone

from audit import selectors as journal
from bulletins.models import Line
from imports.live import Live, titles
from ontrack.working_limits import held_by
from oversight import standing
from railroad.models import Employee
from tests.railway import T1, T2
from tests.shift import later


@pytest.fixture
def form_b(shift):
    return shift.on_line(shift.form_b("amy", "22", "24", short_flags=["21"]).ok, "confirm", by="amy").ok


def relieve(shift, bulletin, employee="bob", by="amy"):
    shift.on_line(bulletin, "relief", employee=employee, by=by).ok
    return shift.on_line(bulletin, "confirm", by=employee)


def queue(shift):
    return [item["title"] for item in shift.get("desk/board/", desk="South").ok["attention"]]


def test_a_form_b_passes_at_the_new_foremans_comparison_and_not_before(shift, form_b):
    shift.on_line(form_b, "relief", employee="bob").refused("not_the_foreman")
    shift.on_line(form_b, "relief", "amy", employee="amy").refused("already_the_foreman")
    [line] = shift.on_line(form_b, "relief", "amy", employee="bob").ok["lines"]
    assert (line["foreman"], line["relief"], line["in_effect"]) == ("amy", "bob", True)
    assert "Relief foreman" in queue(shift)
    assert shift.notices("bob", kind="line_relief")
    shift.foul("bob", "22", "23").refused("form_b_in_effect", by="amy")
    shift.on_line(form_b, "confirm", by="cal").refused("not_the_foreman")

    [line] = shift.on_line(form_b, "confirm", by="bob").ok["lines"]
    assert (line["number"], line["foreman"], line["relief"], line["in_effect"]) == (1, "bob", None, True)
    assert not shift.notices("bob", kind="line_relief")
    assert "no longer its foreman" in shift.notices("amy", kind="relieved")[0]["text"]
    shift.foul("amy", "22", "23").refused("form_b_in_effect", by="bob")
    shift.on_line(form_b, "void", by="amy").refused("not_the_foreman")
    shift.on_line(form_b, "void", "bob").ok


def test_whatever_shows_the_line_names_todays_foreman_and_the_issued_wording_is_kept(shift, form_b):
    def order():
        route = [{"subdivision": "Coast", "from": "12", "to": "28"}]
        return shift.post("bulletin-orders/", {"holder": T1, "route": route}).ok["rows"][0]

    issued, _ = form_b["lines"][0]["wording"], order()
    [line] = relieve(shift, form_b).ok["lines"]
    assert (line["issued_wording"], line["wording"]) == (issued, issued.replace("Amy Adams", "Bob Burke"))
    [read_out], row = shift.proceed(T1, "12", "28").ok["bulletin_lines"], order()
    [mark] = [each for each in shift.get("desk/board/", desk="South")["marks"] if "Form B" in each["label"]]
    shown = [line["speech"], read_out["speech"], row["wording"], mark["detail"], Line.objects.get().announcement]
    assert all("Bob Burke" in each and "Amy" not in each for each in shown)
    assert row["new"]


def test_everyone_there_is_told_of_the_new_foreman_even_in_the_middle_of_a_read_out(shift, form_b):
    shift.on_line(form_b, "shares", employee="cal").ok
    shift.grant(shift.proceed(T1, "12", "23"))
    being_read = shift.proceed(T2, "28", "23").ok
    relieve(shift, form_b).ok
    shift.grant(being_read)
    for holder in (T1, T2):
        [notice] = shift.notices(holder, kind="bulletin")
        assert "Foreman Bob Burke" in notice["text"]
    assert any("Bob Burke" in notice["text"] for notice in shift.notices("cal"))


def test_the_past_keeps_the_foreman_that_it_had(shift, clock):
    form_b = shift.on_line(shift.form_b("amy", "22", "24").ok, "confirm", by="amy").ok
    moments = []
    for outgoing, incoming in (("amy", "bob"), ("bob", "cal"), ("cal", "amy")):
        moments.append((outgoing, journal.cursor(), timezone.now()))
        clock.wait(minutes=10)
        relieve(shift, form_b, incoming, outgoing).ok
    people = Employee.objects.filter(username__in=["amy", "bob", "cal"])
    for foreman, sequence, at in [*moments, ("amy", journal.cursor(), timezone.now())]:
        [stood] = standing.after(sequence, Line.objects.get().bulletin.subdivision_id, at)
        assert (stood.holder, stood.holder_name in stood.text) == (foreman, True)
        assert [each.username for each in people if held_by(each, at)] == [foreman]


def test_closed_track_gets_its_first_foreman_and_then_its_reminders(shift, clock):
    closed = shift.bulletin("out_of_service", "22", "24", until=later(hours=1), no_flags=True).ok
    assert shift.on_line(closed, "relief", "amy", employee="amy").status == 403
    [line] = relieve(shift, closed, "amy", by="").ok["lines"]
    assert line["wording"].endswith("Use it only as Amy Adams directs, at restricted speed. Flags are not displayed.")
    shift.proceed(T1, "12", "28").refused("track_out_of_service", by="amy")
    shift.work("amy", "22", "24").ok
    clock.wait(hours=2)
    assert shift.notices("amy", kind="overdue")
    relieve(shift, closed).ok
    assert [len(shift.notices(each, kind="overdue")) for each in ("amy", "bob")] == [0, 1]


def test_sharers_carry_over_within_the_new_foremans_four(shift, form_b):
    for name in ("bob", "cal", "eve", "fay"):
        shift.on_line(form_b, "shares", employee=name).ok
    own = shift.grant(shift.work("bob", "40", "41"))
    shift.act(own, "shares", employee="gus").ok
    shift.on_line(form_b, "relief", employee="bob", by="amy").ok
    fifth = shift.act(own, "shares", employee="hal").ok
    shift.on_line(form_b, "confirm", by="bob").refused("too_many_sharers")
    shift.act(own, f"shares/{fifth['id']}/clear").ok
    [line] = shift.on_line(form_b, "confirm", by="bob").ok["lines"]
    assert [each["employee"] for each in line["shares"] if not each["cleared_at"]] == ["cal", "eve", "fay"]


def test_the_relief_must_be_qualified_when_named_and_when_it_passes(shift, form_b):
    shift.on_line(form_b, "relief", employee="bob", by="amy").ok
    Employee.objects.filter(username__in=["bob", "cal"]).update(qualified=False)
    shift.on_line(form_b, "confirm", by="bob").refused("not_qualified")
    shift.on_line(form_b, "relief", employee="cal", by="amy").refused("not_qualified")
    shift.on_line(shift.bulletin("A", "1", "2", mph=10), "relief", employee="eve").refused("wrong_state")


def test_a_relief_can_be_replaced_declined_or_overtaken_by_the_void(shift, form_b):
    for name in ("bob", "cal"):
        shift.on_line(form_b, "relief", employee=name, by="amy").ok
    assert [each["kind"] for each in shift.notices("bob")] == ["relief_cancelled"]
    shift.on_line(form_b, "confirm", by="bob").refused("not_the_foreman")
    assert [shift.on_line(form_b, "relief/cancel", user).status for user in ("bob", "cal", "dora")] == [403, 200, 409]
    shift.on_line(form_b, "confirm", by="cal").refused("wrong_state")
    shift.on_line(form_b, "relief", employee="eve", by="amy").ok
    shift.on_line(form_b, "void", by="amy").ok
    assert [each["kind"] for each in shift.notices("eve")] == ["bulletin_void"]


def test_a_supervisor_passes_it_for_a_foreman_who_cannot_answer(shift, form_b):
    shift.grant(shift.foul("amy", "22", "23"))
    relieve(shift, form_b).refused("track_in_use", by="amy")
    shift.on_line(form_b, "relief", employee="bob", reason="No answer").refused("not_the_foreman")
    shift.on_line(form_b, "relief", "sam", employee="bob", by="amy").invalid("reason")
    shift.on_line(form_b, "relief", "sam", employee="bob", reason="Taken to hospital").ok
    assert shift.on_line(form_b, "confirm", by="bob").ok["lines"][0]["foreman"] == "bob"
    [exception] = shift.get("audit/exceptions/", "sam", kind="passed_unasked").ok["results"]
    assert "Taken to hospital" in exception["summary"]


def test_one_foremans_lines_over_the_same_track_pass_together(shift, form_b):
    closed = shift.bulletin("out_of_service", "23", "25", foreman="amy").ok
    relieve(shift, form_b).refused("track_in_use", by="amy")
    relieve(shift, closed).ok
    shift.on_line(form_b, "confirm", by="bob").ok


def test_the_new_foreman_makes_sure_of_the_blocks(shift):
    form_b = shift.on_line(shift.form_b("amy", "79", "81").ok, "confirm", by="amy", blocks_applied=True).ok
    relieve(shift, form_b).refused("blocks_not_applied")
    shift.on_line(form_b, "confirm", by="bob", blocks_applied=True).ok


@pytest.mark.parametrize("form", ["B", "out_of_service"])
def test_taking_over_a_line_starts_it_only_if_its_time_has_come(shift, clock, form):
    line = shift.bulletin(form, "22", "24", foreman="amy", starts=later(days=1), until=later(days=2)).ok
    assert not relieve(shift, line).ok["lines"][0]["in_effect"]
    clock.wait(hours=25)
    assert relieve(shift, line, "cal", "bob").ok["lines"][0]["in_effect"]


def test_the_database_lets_a_line_pass_only_to_its_relief(shift, form_b):
    for change in ({"foreman": None}, {"foreman": Employee.objects.get(username="bob").holder}, {"wording": "x"}):
        with pytest.raises(DatabaseError), transaction.atomic():
            Line.objects.update(**change)


def test_it_is_the_new_foreman_who_cannot_be_deactivated(shift, form_b):
    relieve(shift, form_b).ok
    held = {each.username: Live().held_by(each.id) for each in Employee.objects.filter(username__in=["amy", "bob"])}
    assert (held["amy"], titles(held["bob"])) == ([], f"Track bulletin {form_b['id']} line 1")
