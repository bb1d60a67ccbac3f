import pytest

from tests.railway import T1, T2
from tests.shift import later, limit


@pytest.mark.parametrize(
    ("first", "last", "low", "high"),
    [
        ("Ash", "Beech", "10.95", "30.05"),
        ("Beech", "Ash", "10.95", "30.05"),
        ("Harbor", "Cove", "0.0", "45.0"),
        ("sss  ash", "NSS BEECH", "10.05", "30.95"),
        ("mp 3.50", "08", "3.5", "8.0"),
        ("Cove", "Interurban", "45.0", "54.95"),
        ("Dune", "Interurban", "55.05", "65.0"),
    ],
)
def test_named_points_mean_clearance_points(shift, first, last, low, high):
    assert shift.proceed(T1, first, last).holds == [("Main", low, high)]


def test_hold_main_runs_to_the_far_switch_and_clear_main_adds_the_siding(shift):
    holding = shift.proceed(T1, "Harbor", "Ash", at_last_point="hold_main")
    clearing = shift.proceed(T2, "Beech", "Ash", at_last_point="clear_main")
    assert holding.holds == [("Main", "0.0", "10.95")]
    assert clearing.holds == [("Ash Siding", "10.05", "10.95"), ("Main", "10.95", "30.05")]
    assert clearing.ends == [{"from": "Beech", "to": "Ash"}]
    assert clearing.texts["clear_main"] == "Clear main track at last named point, Ash, into Ash Siding."


@pytest.mark.parametrize(("last", "high"), [("Cove", "45.0"), ("MP 40", "40.0")])
def test_hold_main_at_a_sign_or_a_milepost_ends_there(shift, last, high):
    holding = shift.grant(shift.proceed(T1, "Beech", last, at_last_point="hold_main"))
    assert holding.holds == [("Main", "30.95", high)]
    assert holding.texts["hold_main"] == f"Hold main track at last named point, {last}."


@pytest.mark.parametrize(
    ("first", "last", "more", "code"),
    [
        ("5", "5.0", {}, "no_length"),
        ("Ash", "Ash", {}, "no_length"),
        ("MP 10.7", "Ash", {"at_last_point": "hold_main"}, "no_length"),
        ("5", "500", {}, "off_the_track"),
        ("9", "10.5", {"track": "Ash Siding"}, "off_the_track"),
        ("65", "75", {}, "wrong_method"),
        ("0.5", "1.5", {}, "wrong_method"),
        ("29.1", "29.5", {"track": "Mill Spur"}, "wrong_method"),
        ("Beech", "Cove", {"at_last_point": "clear_main"}, "no_siding"),
        ("Cove", "Interurban", {"at_last_point": "hold_main"}, "no_siding"),
        ("Harbor", "NSS Ash", {"at_last_point": "clear_main"}, "wrong_switch"),
    ],
)
def test_limits_that_make_no_sense_are_refused(shift, first, last, more, code):
    shift.proceed(T1, first, last, **more).refused(code)


def test_an_unknown_name_is_named_with_the_nearest(shift):
    for answer, field, suggestion in [
        (shift.proceed(T1, "Ash", "Beach"), "limits[0].to", "Beech"),
        (shift.proceed(T1, "3", "5", track="Mian"), "limits[0].track", "Main"),
        (shift.proceed(T1, "3", "5", on="Cost"), "limits[0].subdivision", "Coast"),
        (shift.proceed(T1, "3", "Q5", on="Quarry"), "limits[0].from", "MP Q3"),
        (shift.work("amie", "3", "5"), "holder", "amy"),
    ]:
        assert answer.invalid(field)["errors"][0]["suggestion"] == suggestion


def test_limits_that_only_touch_do_not_lap_unless_inside_a_switch(shift):
    shift.work("amy", "3", "5").ok
    shift.work("bob", "4.999", "8").refused("overlap", by="amy")
    shift.work("bob", "5", "10.02").ok
    assert shift.work("cal", "10.02", "15").refused("overlap", by="bob")["conflicts"][0]["switches"] == ["SSS Ash"]
    shift.work("cal", "10.05", "15").ok


def test_a_switch_is_one_piece_of_track_for_both_legs_and_across_a_junction(shift):
    shift.proceed(T1, "5", "52").ok
    shift.work("amy", "10", "10.5", track="Ash Siding").refused("overlap", by=T1)
    shift.work("amy", "Q0", "Q3", on="Quarry").refused("overlap", by=T1)
    shift.work("amy", "SSS Ash", "NSS Ash", track="Ash Siding").ok
    shift.work("bob", "Cove Jct", "Q3", on="Quarry").ok


def test_a_diamond_is_fouled_from_either_side(shift):
    shift.work("amy", "52", "54.97").ok
    shift.work("bob", "55.02", "58").refused("overlap", by="amy")


def test_a_holder_never_conflicts_with_itself(shift):
    shift.proceed(T1, "3", "20").ok
    shift.work(T1, "5", "25").ok


def test_one_warrant_takes_several_limits_and_is_refused_whole(shift):
    both = (limit("Cove", "Cove Jct", "proceed"), limit("Q0", "Pit", "proceed", on="Quarry"))
    gang = shift.work("amy", "Q5", "Q6", on="Quarry").ok
    shift.issue(T1, *both).refused("overlap", by="amy")
    shift.act(gang, "cancel").ok
    warrant = shift.issue(T1, *both)
    assert warrant.holds == [("Main", "45.0", "50.05"), ("Main", "Q0.0", "Q12.0")]
    assert warrant.texts["limit_2"] == "Proceed east from MP Q0 to Pit on Main, Quarry."


def test_every_line_is_worded_numbered_and_summed_up(shift):
    speeds = [{"mph": 10, "from": "4", "to": "3"}]
    warrant = shift.proceed(
        T1,
        "Harbor",
        "Ash",
        at_last_point="hold_main",
        until=later(hours=1),
        speeds=speeds,
        instructions=["Watch for moose."],
    )
    texts = warrant.texts
    assert list(texts) == [
        "address",
        "limit_1",
        "hold_main",
        "until",
        "speed_1",
        "instruction_1",
        "yard_limits_1",
        "summary",
    ]
    assert texts["speed_1"] == "Do not exceed 10 MPH between MP 3 and MP 4."
    assert "between MP 0 and MP 2. This authority is not exclusive there" in texts["yard_limits_1"]
    assert texts["summary"] == "This track warrant has 5 lines marked: line 2, line 4, line 7, line 10 and line 13."
    assert warrant["lines"][1]["speech"] == "Proceed north, N-O-R-T-H, from Harbor to Ash on Main."


def test_a_track_car_is_told_not_to_foul_a_facing_switch_at_the_end_of_its_limits(shift):
    assert "SSS Ash" in shift.work("amy", "5", "SSS Ash").texts["facing_switch_1"]
    assert "facing_switch_1" not in shift.work("amy", "5", "NSS Ash").texts
    assert "facing_switch_1" not in shift.work("amy", "5", "10.5").texts


def test_track_and_time_is_for_ctc_with_blocks_applied_and_may_run_until_released(shift):
    shift.track_and_time("amy", "12", "18").refused("wrong_method")
    shift.track_and_time("amy", "82", "86", blocks_applied=False).refused("blocks_not_applied")
    shift.track_and_time("amy", "82", "86", until=later(minutes=-1)).invalid("until")
    assert (
        shift.track_and_time("amy", "82", "86").texts["limit_1"]
        == "Track and time granted between MP 82 and MP 86 on Main."
    )
    open_ended = shift.grant(shift.track_and_time(T1, "82", "86", track="Main 2", until=None))
    assert (open_ended["until"], open_ended["overdue"], "until" in open_ended.texts) == (None, False, False)
    shift.track_and_time("bob", "83", "84", track="Main 2").refused("overlap", by=T1)


def test_foul_time_is_for_employees_in_twc_or_with_blocks_in_ctc(shift):
    shift.foul(T1, "12", "14").refused("wrong_form")
    shift.foul("amy", "12", "14", until=None).invalid("until")
    shift.foul("amy", "1", "3").refused("wrong_method")
    shift.foul("amy", "69", "72").refused("blocks_not_applied")
    assert shift.grant(shift.foul("amy", "69", "72", blocks_applied=True))["ok"]["text"].startswith("That is correct, ")


def test_foul_time_in_a_control_point_covers_the_route_named_or_all_of_it(shift):
    def foul(**where):
        point = {"subdivision": "Coast", "control_point": "cp 88", **where}
        return shift.issue("amy", point, kind="foul_time", until=later(hours=1), blocks_applied=True)

    route = foul(track="Main 2")
    assert (route.holds, route.texts["limit_1"]) == (
        [("Main 2", "88.0", "88.3")],
        "Foul time granted within CP 88 on Main 2 only.",
    )
    whole = shift.grant(foul())
    assert whole.holds == [("Main", "88.0", "88.3"), ("Main 2", "88.0", "88.3")]
    shift.release_part(whole, "88", "88.1").refused("not_an_outer_end")
    assert shift.release(whole)["state"] == "released"
