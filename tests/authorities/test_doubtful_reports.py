"""A report is a fact, whoever makes it and however its parts disagree. It protects all that it may mean."""

import pytest

from tests.crossings.calls import Calls
from tests.railway import T1, T2
from tests.shift import lined

DOUBT = "in doubt"


def on(track, first, last=None):
    return {"subdivision": "Coast", "track": track, "from": first, "to": last or first}


def equipment(shift, where, by="cal", user="dora"):
    return shift.post("hazards/", where | {"kind": "equipment_left", "reported_by": by}, user)


def hazards(shift):
    return [each["text"] for each in shift.get("hazards/", live="true").ok["results"]]


def lines(shift):
    found = (line for each in shift.get("bulletins/").ok["results"] for line in each["lines"])
    return [(line["track"] or "all", line["from"], line["to"], line["mph"]) for line in found if not line["voided_at"]]


def relieve(shift, authority, **who):
    new = shift.act(authority, "relief", **who).ok
    shift.act(new, "hand-over").ok
    return shift.grant(new)


@pytest.mark.parametrize(
    ("where", "protected"),
    [
        (on("Ash Siding", "22"), [("all", "22.0", "22.0", 0), ("Ash Siding", "10.0", "11.0", 0)]),
        (on("Ash Siding", "220"), [("Ash Siding", "10.0", "11.0", 0)]),
        (on("Beech Siding", "29.9", "30.5"), [("all", "29.9", "30.5", 0)]),
        (on("Main 2", "22"), [("all", "22.0", "22.0", 0)]),
        (on("The back track", "22"), [("all", "22.0", "22.0", 0)]),
        (on("Main", "119", "130"), [("all", "119.0", "120.0", 0)]),
        (on("Main", "22", "the bridge"), [("all", "22.0", "22.0", 0)]),
    ],
)
def test_a_defect_whose_track_and_points_disagree_protects_all_that_it_may_mean(shift, where, protected):
    defect = shift.post("defects/", where | {"description": "Broken rail", "mph": 0}, "cal").ok
    assert lines(shift) == protected
    assert DOUBT in defect["summary"]


def test_the_review_of_such_a_defect_restricts_both_places(shift):
    defect = shift.post("defects/", on("Ash Siding", "22") | {"description": "Kink"}, "cal").ok
    shift.post(f"defects/{defect['id']}/review/", {"action": "Slowed", "mph": 10}).ok
    assert lines(shift) == [("all", "22.0", "22.0", 10), ("Ash Siding", "10.0", "11.0", 10)]


def test_equipment_signal_trouble_and_an_emergency_may_overhang_the_track(shift):
    shift.grant(shift.track_and_time("amy", "78.5", "79.5"))
    assert (
        "Main between MP 79 and MP 81 and Main 2 between MP 80" in equipment(shift, on("Main 2", "79", "81")).ok["text"]
    )
    assert DOUBT in shift.post("signal-reports/", on("Main 2", "78", "82") | {"kind": "false_proceed"}).ok["title"]
    assert {each["kind"] for each in shift.notices("amy") if DOUBT in each["text"]} == {"equipment_left", "bulletin"}
    washout = {"kind": "washout", "subdivision": "Coast", "location": "119", "to": "121"}
    assert "between MP 119 and MP 120" in shift.post("emergencies/", washout).ok["text"]


def test_a_request_is_still_refused_for_the_same_slips_and_so_is_a_report_that_names_no_track(shift):
    shift.bulletin("A", "22", "23", track="Ash Siding", mph=10).refused("off_the_track")
    shift.track_and_time("amy", "79", "81", track="Main 2").refused("off_the_track")
    equipment(shift, on("Main", "400")).refused("off_the_track")
    equipment(shift, on("Main", "Nowhere")).invalid("from")


@pytest.mark.parametrize(
    ("said", "stretch"),
    [
        ({"location": "120.1"}, "between MP 118 and MP 120"),
        ({"location": "119", "track": "Siding"}, "between MP 118 and MP 119"),
        ({"location": "119", "track": "Fjord Siding"}, "between MP 118 and MP 119"),
    ],
)
def test_an_overrun_may_be_past_the_end_or_name_the_wrong_track(shift, said, stretch):
    gang = shift.grant(shift.track_and_time("amy", "110", "118"))
    assert stretch in shift.act(gang, "overrun", **said).ok["text"]


@pytest.mark.parametrize(
    ("said", "mileposts", "is_doubted"),
    [
        ({"crossing": "123456H", "subdivision": "Coast", "mp": "25"}, ["25.0"], True),
        ({"crossing": "9990", "highway": "Mill Road"}, ["25.0"], True),
        ({"crossing": "999002T", "subdivision": "Coast", "mp": "25"}, ["25.0", "75.0"], True),
        ({"crossing": "", "subdivision": "Coast", "mp": "250", "highway": "Mill Road"}, ["25.0"], True),
        ({"crossing": "999001T", "subdivision": "Cost"}, ["25.0"], True),
        ({"crossing": "", "highway": "shore rd"}, ["75.0"], False),
    ],
)
def test_a_crossing_call_is_taken_on_whichever_part_names_a_place(shift, said, mileposts, is_doubted):
    report = Calls(shift).report(**said).ok
    assert sorted(first for _, first, _, _ in lines(shift)) == mileposts
    assert bool(report["doubts"]) == is_doubted


def test_a_car_set_out_beside_the_limits_is_protected_by_the_release(shift):
    car = {"track": "Beech Siding", "from": "30.3", "to": "30.5", "description": "Bad order car"}
    shift.release(shift.grant(shift.proceed(T1, "12", "40")), switches=lined("SSS Beech"), equipment_left=[car]).ok
    assert "Bad order car" in shift.proceed(T2, "45", "Beech", at_last_point="clear_main").texts["equipment_left_1"]


def test_what_is_left_well_off_the_limits_is_protected_and_the_release_waits_for_a_check(shift):
    gang = shift.grant(shift.work("amy", "12", "20"))
    left = {
        "restrictions_left": [{"track": "Main", "from": "21", "to": "22", "mph": 10}],
        "equipment_left": [{"track": "Main", "from": "Q3", "to": "Q3"}],
    }
    for _ in range(2):
        shift.release(gang, **left).refused("outside_the_limits")
    shift.release(gang).ok
    assert lines(shift) == [("Main", "21.0", "22.0", 10)]
    assert hazards(shift) == ["Equipment is standing on Main at MP Q3. Approach it at restricted speed."]


def test_the_second_to_leave_the_same_slow_order_is_told_of_its_void(shift):
    for name in ("amy", "bob"):
        slow = [{"track": "Main", "from": "13", "to": "14", "mph": 10}]
        shift.release(shift.grant(shift.work(name, "12", "20")), restrictions_left=slow).ok
    [bulletin] = shift.get("bulletins/").ok["results"]
    shift.on_line(bulletin, "void", by="amy").ok
    assert [[each["kind"] for each in shift.notices(name)] for name in ("amy", "bob")] == [[], ["bulletin_void"]]


@pytest.mark.parametrize(("user", "by"), [("sam", "sam"), ("dean", "cal"), ("dora", "A trooper"), ("bob", "A trooper")])
def test_anyone_may_add_protection_and_only_those_who_could_may_lift_it(shift, user, by):
    shift.grant(shift.proceed(T1, "3", "28"))
    shift.report_switch("SSS Ash", "reversed", by=by, user=user).ok
    car = equipment(shift, on("Main", "22"), by, user).ok
    assert ("Seen by A trooper." in car["text"]) == (by == "A trooper")
    assert {each["kind"] for each in shift.notices(T1)} == {"switch_reversed", "equipment_left"}
    assert shift.report_switch("SSS Ash", "normal", by=by, user=user).status == (400 if by == "A trooper" else 403)
    assert len(hazards(shift)) == 2


def test_an_employee_does_not_report_in_anothers_name(shift):
    assert shift.report_switch("SSS Ash", "reversed", by="cal", user="bob").status == 403
    assert equipment(shift, on("Main", "22"), "cal", "bob").status == 403


def test_a_sharer_reports_an_overrun_and_the_employee_in_charge_is_told_and_answers_for_it(shift):
    gang = shift.grant(shift.work("amy", "12", "20"))
    shift.act(gang, "shares", employee="bob").ok
    shift.grant(shift.proceed(T1, "28", "21"))
    overrun = shift.act(gang, "overrun", "bob", location="22").ok
    assert "Bob Burke has overrun" in overrun["text"]
    assert all(shift.notices(name, kind="overrun") for name in ("amy", T1))
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "amy"}).ok


def test_an_overrun_that_a_supervisor_reports_is_told_to_whoever_overran(shift):
    shift.act(shift.grant(shift.work("amy", "12", "20")), "overrun", "sam", location="22").ok
    assert "Reported by Sam Stone" in shift.notices("amy", kind="overrun")[0]["text"]


def test_an_overrun_passes_to_the_relief_of_those_limits_and_of_no_others(shift):
    near, far = (shift.grant(shift.work("amy", *ends)) for ends in (("12", "20"), ("40", "44")))
    overrun = shift.act(near, "overrun", location="22").ok
    relieve(shift, far, employee="eve")
    relief = relieve(shift, relieve(shift, near, employee="bob"), employee="cal")
    shift.work("eve", "21", "23").refused("overrun")
    shift.work("cal", "12", "23", voids=relief).ok
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "eve"}).refused("not_the_holder")
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "cal"}).ok


def test_an_overrun_passes_to_a_new_engine_number_and_leaves_the_old_one(shift):
    train = shift.grant(shift.proceed(T1, "12", "20"))
    overrun = shift.act(train, "overrun", location="22").ok
    renumbered = relieve(shift, train, train=T2)
    shift.proceed(T1, "21", "25").refused("overrun", by=T2)
    shift.proceed(T2, "12", "25", voids=renumbered).ok
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": T1}).refused("not_the_holder")
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": T2}).ok


@pytest.mark.parametrize(("location", "where"), [("Mill Road", "at MP 25"), ("Ash Siding", "between MP 10 and MP 11")])
def test_a_report_may_go_by_a_road_crossing_or_a_siding(shift, location, where):
    call = shift.post("emergencies/", {"kind": "fire", "subdivision": "Coast", "location": location}).ok
    assert call["text"].startswith(f"Emergency. Fire {where}, Coast.")
    assert DOUBT not in call["text"]


def test_whoever_reported_it_is_told_when_it_ends_on_anothers_word(shift):
    shift.grant(shift.work("amy", "8", "14"))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.report_switch("SSS Ash", "normal", by="bob").ok
    shift.post(f"hazards/{equipment(shift, on('Main', '22')).ok['id']}/clear/", {"reported_by": "bob"}).ok
    for name in ("amy", "cal"):
        assert [each["text"][:24] for each in shift.notices(name)] == ["On the word of Bob Burke"]
