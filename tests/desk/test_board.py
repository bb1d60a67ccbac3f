from datetime import timedelta

import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.railway import T1
from tests.shift import later


def board(shift):
    return shift.get("desk/board/", desk="South").ok


def test_overdue_is_worked_out_from_the_clock_with_no_worker_and_comes_first(shift):
    shift.proceed(T1, "3", "8").ok
    foul = shift.grant(shift.foul("amy", "12", "14", until=later(hours=1)))
    assert board(shift)["stale_at"] == foul["until"]
    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        assert [item["title"] for item in board(shift)["attention"]] == ["Overdue", "Not in effect"]
        assert [mark["tone"] for mark in board(shift)["marks"]] == ["pending", "alarm"]


def test_the_board_takes_as_many_queries_for_many_records_as_for_one(shift):
    def queries_after_adding(miles):
        for mile in miles:
            shift.act(shift.grant(shift.work("amy", f"{mile}", f"{mile}.5")), "shares", employee="bob").ok
            shift.form_b("cal", f"{mile}.1", f"{mile}.2").ok
            where = {"subdivision": "Coast", "track": "Main", "from": f"{mile}", "to": f"{mile}"}
            shift.post("hazards/", where | {"kind": "equipment_left", "reported_by": "eve"}).ok
            shift.list_train(T1, "Edge", "Glen").ok
        with CaptureQueriesContext(connection) as queries:
            board(shift)
        return len(queries)

    assert queries_after_adding([12]) == queries_after_adding(range(13, 19))
