import pytest

from tests.railway import T1, T2
from tests.shift import later, limit, lined


@pytest.mark.parametrize(
    ("changed", "code"),
    [
        ({"holder": "bob"}, "not_the_holder"),
        ({"number": 10**6}, "release_mismatch"),
        ({"limits": [{"from": "3", "to": "9"}]}, "release_mismatch"),
        ({"switches": None}, "switches_not_stated"),
        ({"shared": None}, "sharing_not_stated"),
        ({"shared": "clear"}, "sharing_mismatch"),
    ],
)
def test_a_release_must_match_the_record(shift, changed, code):
    warrant = shift.grant(shift.work("amy", "3", "8"))
    shift.release(warrant, **changed).refused(code)
    assert shift.now(warrant).holds == [("Main", "3.0", "8.0")]


def test_only_the_holder_or_its_desk_releases(shift):
    warrant = shift.grant(shift.work("amy", "3", "8"))
    assert [shift.release(warrant, user=user).status for user in ("bob", "dean", "sam", "amy")] == [404, 403, 403, 200]


def test_a_train_says_that_it_is_complete_only_where_there_are_no_signals(shift):
    shift.release(shift.grant(shift.proceed(T1, "58", "64")), train_complete=None).refused("train_not_known_complete")
    shift.release(shift.grant(shift.proceed(T2, "64", "69")), train_complete=None).ok


def test_a_proceed_rolls_up_from_the_rear_and_is_then_released_as_it_stands(shift):
    warrant = shift.grant(shift.proceed(T1, "28", "12"))
    for first, last, code in [
        ("16", "12", "not_from_the_rear"),
        ("24", "20", "not_from_the_rear"),
        ("29", "20", "not_held"),
        ("28", "12", "nothing_left"),
    ]:
        shift.release_part(warrant, first, last).refused(code)
    assert shift.release_part(warrant, "28", "20").ends == [{"from": "MP 20", "to": "MP 12"}]
    shift.proceed(T2, "28", "20").ok
    shift.release(warrant, limits=warrant.ends).refused("release_mismatch")
    shift.release(warrant).ok


def test_rolling_up_to_a_station_keeps_the_track_between_its_switches(shift):
    rolled = shift.release_part(shift.grant(shift.proceed(T1, "Harbor", "Cove")), "Harbor", "Ash")
    assert (rolled.holds, rolled.ends[0]["from"]) == ([("Main", "10.05", "45.0")], "SSS Ash")


def test_work_limits_are_released_from_either_end_and_never_the_middle(shift):
    warrant = shift.grant(shift.issue("amy", limit("12", "18"), limit("18", "24")))
    for first, last in [("14", "16"), ("16", "18"), ("17", "19")]:
        shift.release_part(warrant, first, last).refused("not_an_outer_end")
    shift.release_part(warrant, "24", "22").ok
    assert shift.release_part(warrant, "12", "19").holds == [("Main", "19.0", "22.0")]


def test_a_later_limit_of_a_proceed_is_not_released_before_an_earlier_one(shift):
    warrant = shift.grant(
        shift.issue(T1, limit("Cove", "Cove Jct", "proceed"), limit("Q0", "Pit", "proceed", on="Quarry"))
    )
    shift.release_part(warrant, "Q0", "Q3").refused("not_from_the_rear")
    shift.release_part(warrant, "Cove", "Cove Jct", switches=lined("Cove Jct")).ok
    assert shift.release_part(warrant, "Q0", "Q3").holds == [("Main", "Q3.0", "Q12.0")]


def test_a_train_in_a_siding_reports_the_hand_switch_and_releases_the_main_only(shift):
    warrant = shift.grant(shift.proceed(T1, "Beech", "Ash", at_last_point="clear_main"))
    shift.release(warrant).refused("switch_not_reported")
    shift.release_part(warrant, "Beech", "Ash").refused("switch_not_reported")
    shift.work(T1, "SSS Ash", "NSS Ash", track="Ash Siding", voids=warrant, location="Ash").refused(
        "switch_not_reported"
    )
    assert shift.release_part(warrant, "Beech", "Ash", switches=lined("NSS Ash")).holds == [
        ("Ash Siding", "10.05", "10.95")
    ]
    shift.proceed(T2, "Harbor", "Beech").ok
    shift.release(warrant).ok


def test_a_siding_that_clear_main_no_longer_leads_to_is_named_and_passes_to_a_relief(shift):
    warrant = shift.grant(shift.work("amy", "3", "Ash", at_last_point="clear_main"))
    cut = shift.release_part(warrant, "8", "Ash", switches=lined("SSS Ash"))
    assert cut.ends == [{"from": "MP 3", "to": "MP 8"}, {"from": "SSS Ash", "to": "NSS Ash"}]
    assert shift.act(warrant, "relief", employee="bob").holds == cut.holds


def test_a_spring_switch_needs_no_report(shift):
    shift.release(shift.grant(shift.proceed(T1, "Cove", "Beech", at_last_point="clear_main"))).ok


def test_a_train_that_leaves_short_of_its_last_point_reports_the_switch_that_it_used(shift):
    warrant = shift.grant(shift.proceed(T1, "Beech", "Ash", at_last_point="clear_main"))
    shift.release(warrant, left_at="Mill Switch").refused("switch_not_reported")
    shift.release(warrant, left_at="Mill Switch", switches=lined("Mill Switch")).ok


def test_a_release_leaves_a_restriction_and_equipment_behind_in_the_same_step(shift):
    warrant = shift.grant(shift.work("amy", "12", "20"))
    left = {
        "restrictions_left": [{"track": "Main", "from": "14", "to": "15", "mph": 10}],
        "equipment_left": [{"track": "Main", "from": "18", "to": "18", "description": "a tamper"}],
    }
    shift.release(warrant, shared=None, **left).refused("sharing_not_stated")
    assert len(shift.get("bulletins/", live="true")["results"]) == 1
    shift.release(warrant, **left).ok
    later_one = shift.proceed(T1, "12", "20")
    assert [line["text"] for line in later_one["bulletin_lines"]] == [
        "Do not exceed 10 MPH on Main between MP 14 and MP 15."
    ]
    assert [text for key, text in later_one.texts.items() if key.startswith("equipment_left")] == [
        "Equipment is standing on Main at MP 18: a tamper. Approach it at restricted speed."
    ]


def test_a_bad_restriction_keeps_the_track_held(shift):
    warrant = shift.grant(shift.work("amy", "12", "20"))
    shift.release(warrant, restrictions_left=[{"from": "14", "to": "Nowhere", "mph": 10}]).invalid(
        "restrictions_left[0].to"
    )
    assert shift.now(warrant)["state"] == "in_effect"


def test_a_restriction_left_behind_is_not_taken_for_a_like_one_that_is_about_to_end(shift):
    shift.bulletin("A", "14", "15", mph=10, until=later(minutes=5)).ok
    left = [{"track": "Main", "from": "14", "to": "15", "mph": 10}]
    shift.release(shift.grant(shift.work("amy", "12", "20")), restrictions_left=left).ok
    assert len(shift.get("bulletins/", live="true")["results"]) == 2


def test_a_hazard_sent_with_an_authority_that_replaces_nothing_is_not_lost_in_silence(shift):
    shift.work("amy", "8", "20", switches=lined("SSS Ash", position="reversed")).invalid("switches")
    shift.work("amy", "8", "20", restrictions_left=[{"from": "14", "to": "15", "mph": 10}]).invalid("restrictions_left")
    shift.work("amy", "8", "20", switches=[]).ok


def test_a_desk_does_not_release_an_authority_that_has_left_its_territory(shift):
    shift.post("desks/North/take/", user="dean").ok
    old = shift.grant(shift.work("amy", "60", "64"))
    asked = shift.work("amy", "U2", "U8", on="Upland", voids=old, location="off_track").refused("consent_needed")
    shift.post(f"approvals/{asked['conflicts'][0]['approval']}/give/", user="dean").ok
    new = shift.grant(shift.work("amy", "U2", "U8", on="Upland", voids=old, location="off_track"))
    assert [shift.release(new, user=user).status for user in ("dora", "dean")] == [403, 200]
