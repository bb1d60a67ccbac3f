"""The routes that other programs rely on, with the fewest fields that they may send and those that they may read."""

import pytest

from tests.crossings.calls import MILL_ROAD
from tests.railway import T1, T2, T3
from tests.shift import joint, later, limit, lined


def test_every_term_of_an_authority_from_issue_to_release(shift):
    assert shift.post("trains/", {"name": "CPR 4"}).status == 201
    train = shift.grant(
        shift.proceed(T1, "Harbor", "Beech", at_last_point="clear_main", may_leave_reversed=["SSS Beech"])
    )
    assert train["limits"][0].keys() >= {"subdivision", "track", "from", "to", "movement"}
    assert all(line.keys() >= {"key", "text", "speech"} for line in train["lines"])
    shift.release_part(train, "Harbor", "MP 3").ok
    shift.work("amy", "12", "14", behind=[T1]).ok
    shift.work("bob", "40", "44", **joint("cal", "40", "42")).ok
    shift.track_and_time("eve", "72", "78").ok
    shift.release(train, switches=lined("SSS Beech", position="reversed")).ok
    assert any(key.startswith("switch_reversed") for key in shift.proceed(T2, "28", "35").texts)
    assert shift.report_switch("SSS Beech", "normal").status == 201

    old = shift.grant(shift.foul("fay", "46", "48"))
    share = shift.act(old, "shares", employee="gus")
    assert (share.status, shift.act(old, f"shares/{share['id']}/clear").status) == (201, 200)
    new = shift.grant(shift.foul("fay", "52", "54", voids=old, location="off_track", shared="clear"))
    assert shift.release(new, user="fay").ok["holds"] == []

    shift.bulletin("out_of_service", "Q2", "Q4", on="Quarry", foreman="cal").ok
    assert shift.proceed(T3, "Q1", "Q6", on="Quarry").status == 409
    assert shift.proceed(T3, "Q1", "Q6", on="Quarry", out_of_service_permission="cal").ok["bulletins"]


def test_past_holds_and_overdue_notices(shift, clock):
    warrant = shift.grant(shift.issue(T1, limit("28", "12", "proceed"), until=later(minutes=30)))
    then = later()
    clock.wait(minutes=31)
    assert shift.release_part(warrant, "28", "20").ok["overdue"] is True
    assert shift.notices(T1, kind="overdue", authority=warrant["id"], bulletin=None)
    for query, high in ({"live": "true"}, "20.0"), ({"at": then}, "28.0"):
        [found] = shift.get("authorities/", subdivision="Coast", **query).ok["results"]
        assert found["holds"] == [{"subdivision": "Coast", "track": "Main", "from_mp": "12.0", "to_mp": high}]
    entries = shift.get("audit/", "sam", subdivision="Coast").ok["results"]
    assert all(entry.keys() >= {"sequence", "at", "actor", "event"} for entry in entries)
    assert "authority.issued" in [entry["event"] for entry in entries]


@pytest.mark.parametrize(
    ("form", "line"),
    [
        ("A", {"from": "22", "to": "24", "mph": 10}),
        ("B", {"from": "22", "to": "24", "foreman": "amy", "starts": -1, "until": 4}),
        ("C", {"text": "Watch for moose."}),
        ("F", {"from": "22", "to": "24", "text": "Crossing gates are down."}),
        ("out_of_service", {"track": "Main", "from": "22", "to": "24", "foreman": "amy"}),
    ],
)
def test_each_form_of_bulletin_needs_only_its_own_fields(shift, form, line):
    line = line | {end: later(hours=line[end]) for end in ("starts", "until") if end in line}
    bulletin = shift.post("bulletins/", {"form": form, "subdivision": "Coast", "lines": [line]}).ok
    by = {"by": "amy"} if "foreman" in line else {}
    if by:
        shift.on_line(bulletin, "confirm", **by).ok
    assert shift.on_line(bulletin, "void", **by).ok["live"] is False


def test_a_crossing_from_report_to_repair(shift):
    report = shift.post("malfunctions/", {"crossing": MILL_ROAD, "kind": "activation_failure", "reporter": "official"})
    assert (report.status, report["instruction"]["federal"]) == (201, "stop_and_flag")
    path = f"malfunctions/{report['id']}"
    shift.post(f"{path}/protection/", {"flaggers": "each_direction", "officer": False, "out_of_service": False}).ok
    assert shift.get(f"{path}/").ok["instruction"].keys() >= {"federal", "governing"}
    shift.post(f"{path}/repair/", {"repaired_by": "cal", "action": "New relay", "tested": True}).ok
    assert shift.get(f"bulletins/{report['bulletin']}/").ok["live"] is False
