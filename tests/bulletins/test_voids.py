from importlib import import_module

from django.db import connection

from bulletins.models import Bulletin
from tests.bulletins.test_form_b import request
from tests.shift import later

SLOW = {"track": "Main", "from": "12.5", "to": "13", "mph": 25, "text": "Surfacing not finished"}


def voids(shift, holder):
    return [each["text"] for each in shift.notices(holder) if "is void" in each["text"]]


def defect(shift, **more):
    return shift.post("defects/", {"subdivision": "Coast", "from": "13", "description": "Kink"} | more, "amy").ok


def test_the_worker_who_left_a_speed_hears_on_whose_word_it_was_lifted(shift):
    shift.release(shift.grant(shift.work("amy", "12", "14")), restrictions_left=[SLOW]).ok
    [bulletin] = shift.get("bulletins/")["results"]
    shift.on_line(bulletin, "void", by="nobody").invalid("by")
    assert shift.on_line(bulletin, "void", by="bob").ok["lines"][0]["voided_by"] == "bob"
    [told] = voids(shift, "amy")
    assert "is void, on the word of Bob Burke. It read: Do not exceed 25 MPH" in told


def test_a_placer_who_is_on_the_track_is_told_once(shift):
    reported = defect(shift, mph=10)
    shift.grant(shift.work("amy", "12", "14"))
    shift.on_line({"id": reported["bulletin"]}, "void").ok
    assert len(voids(shift, "amy")) == 1


def test_nobody_is_told_of_their_own_word(shift):
    lines = [{"from": "12", "to": "13", "mph": 10}] * 2
    bulletin = shift.post("bulletins/", {"form": "A", "subdivision": "Coast", "lines": lines, "placed_by": "amy"}).ok
    shift.on_line(bulletin, "void", by="amy").ok
    assert voids(shift, "amy") == []
    assert shift.on_line(bulletin, "void", number=2).ok["lines"][1]["voided_by"] is None
    assert len(voids(shift, "amy")) == 1


def test_a_reporter_hears_that_the_review_ended_their_warning(shift):
    shift.post(f"defects/{defect(shift)['id']}/review/", {"action": "Inspected, nothing found"}).ok
    assert len(voids(shift, "amy")) == 1


def test_whoever_asked_for_a_form_b_hears_that_their_relief_voided_it(shift):
    asked = request(shift, later(days=9)[:10]).ok
    bulletin = {"id": shift.post(f"form-b-requests/{asked['id']}/approve/").ok["bulletin"]}
    shift.on_line(bulletin, "relief", employee="bob", by="amy").ok
    shift.on_line(bulletin, "confirm", by="bob").ok
    shift.on_line(bulletin, "void", "bob").ok
    assert (len(voids(shift, "amy")), voids(shift, "bob")) == (1, [])


def test_the_upgrade_finds_who_placed_what_is_in_force(shift):
    defect(shift), defect(shift, mph=10)
    shift.post(f"form-b-requests/{request(shift, later(days=9)[:10]).ok['id']}/approve/").ok
    for user in ("dora", "bob", "bob"):
        shift.post("malfunctions/", {"crossing": "999001T", "kind": "other", "reporter": "employee"}, user).ok
    shift.post("signal-reports/", {"subdivision": "Coast", "kind": "broken_rail", "from": "30"}, "eve").ok
    placed = Bulletin.placed_by.through.objects.order_by("bulletin")
    placed.delete()
    with connection.cursor() as cursor:
        cursor.execute(import_module("bulletins.migrations.0004_who_placed_it").PLACERS)
    assert list(placed.values_list("holder__name", flat=True)) == ["amy", "amy", "amy", "bob", "eve"]
