from datetime import timedelta

import pytest
from django.utils import timezone

from railroad import territory
from railroad.models import Employee, Stretch
from rulebook.ontrack.lookouts import sight_distance
from tests.ontrack.forms import FLAGMEN, SWITCH_LOCKED, on
from tests.shift import joint, later

CLEAR = {"everyone_clear": True}


def test_sight_distances_are_those_of_the_printed_table():
    table = [110, 220, 330, 440, 550, 660, 770, 880, 990, 1100, 1210, 1320]
    assert [sight_distance(mph) for mph in range(5, 65, 5)] == table


@pytest.mark.parametrize(("mph", "seconds", "feet"), [(49, 0, 1100), (46, 0, 1100), (79, 0, 1760), (60, 5, 1760)])
def test_a_speed_between_rows_takes_the_higher_and_time_to_clear_is_added(mph, seconds, feet):
    assert sight_distance(mph, seconds) == feet


def test_the_fastest_track_that_the_limits_touch_sets_the_distance(crew):
    assert [crew.lone(sight_feet=feet).ok["required_sight_feet"] for feet in (1100, 1101)] == [1100, 1100]
    assert "1,100 feet" in crew.lone(sight_feet=1099).refused("sight_distance")["detail"]
    assert crew.lone(**on("60", "58")).ok["mph"] == 59
    assert [crew.lone(mph=mph).ok["mph"] for mph in (10, 60)] == [49, 60]
    crew.lone(seconds_to_clear=10).refused("sight_distance")


def test_track_with_no_speed_on_record_needs_the_timetables(crew):
    with territory.changing():
        Stretch.objects.update(max_mph=None)
        territory.mark_changed()
    crew.lone().invalid("mph")
    assert crew.lone(mph=30).ok["required_sight_feet"] == 660


def test_a_lone_worker_is_refused_anywhere_in_a_control_point(crew, shift):
    for place in (on("79", "81"), on("CP 88", "CP 88"), on("88.15", "88.15", "Main 2"), on("79", "80")):
        assert crew.lone(**place).refused("in_control_point")["rule"] == "21.4.3"
    crew.lone(**on("81", "87")).ok
    assert shift.events().count("safety.refused") == 4


def test_a_lone_worker_is_refused_unless_every_condition_is_met(crew):
    crew.lone(power_tools=True).refused("power_tools")
    crew.lone(work="other").refused("work_not_minor")
    crew.lone(impaired=True).refused("cannot_detect")
    crew.lone(place_of_safety_is_clear=False).refused("no_place_of_safety")
    for unsaid in ("power_tools", "impaired", "until"):
        crew.lone(**{unsaid: None}).invalid(unsaid)
    crew.lone(until=later(minutes=-1)).invalid("until")
    Employee.objects.filter(username="amy").update(qualified_until=timezone.now().date() - timedelta(days=2))
    crew.lone().refused("not_qualified")
    assert crew.get("protections").ok["results"] == []


def test_protection_past_its_time_says_so_and_only_its_author_ends_it(crew, time_machine):
    path = f"protections/{crew.watch(until=later(hours=1)).ok['id']}"
    time_machine.move_to(timezone.now() + timedelta(hours=2))
    assert crew.get(path, "bob").ok["standing"] == ["alarm", "Past its time"]
    assert [crew.post(f"{path}/end", CLEAR, user).status for user in ("bob", "sam", "cal")] == [403, 403, 404]
    crew.post(f"{path}/end", {"everyone_clear": False}).invalid("everyone_clear")
    assert crew.post(f"{path}/end", CLEAR).ok["ended_at"]


def test_a_watchman_protects_only_people_and_does_nothing_else(crew):
    assert crew.watch(watchmen=["amy"], **on("79", "81")).ok["required_sight_feet"] == 1320
    crew.watch(equipment_fouls=True).refused("warning_protects_people_only")
    crew.watch(track_unsafe=True).refused("warning_protects_people_only")
    crew.watch(watchmen_have_no_other_duty=False).refused("watchman_has_other_duty")
    crew.watch(everyone_can_receive=False).refused("warning_not_received")
    assert crew.watch(sight_feet=900).refused("sight_distance")["rule"] == "21.4.4"
    Employee.objects.filter(username="bob").update(qualified=False)
    crew.watch().refused("not_qualified")


def test_a_worker_who_fouls_a_switch_must_see_trains_on_its_faster_track(crew):
    assert crew.lone(**on("10.05", "10.95", "Ash Siding"), sight_feet=220).ok["mph"] == 10
    for form in (crew.lone, crew.watch):
        for place in (on("10.04", "10.5", "Ash Siding"), on("Q0", "Q1") | {"subdivision": "Quarry"}):
            assert "At 49 MPH" in form(**place, sight_feet=1099).refused("sight_distance")["detail"]


def test_flagmen_stand_beyond_both_ends_and_need_authority_on_controlled_track(crew, shift):
    crew.flag().refused("no_authority")
    shift.grant(shift.work("amy", "15", "25"))
    assert {"label": "Flagging north", "text": "Cal Cole at MP 24"} in crew.flag().ok["facts"]
    south, north = FLAGMEN
    crew.flag(flagmen=[south]).refused("approach_not_flagged")
    crew.flag(flagmen=[south, north | {"at": "21"}]).refused("flagman_misplaced")
    crew.flag(flagmen=[south, north | {"side": "east"}]).invalid("flagmen[1].side")
    crew.flag(flagmen=[south, north | {"employee": "bob"}]).invalid("flagmen")


def test_flagging_is_alarmed_when_the_authority_under_it_ends(crew, shift):
    under, elsewhere = (shift.grant(shift.work("amy", *ends)) for ends in (("15", "25"), ("40", "44")))
    path = f"protections/{crew.flag().ok['id']}"
    shift.release(elsewhere).ok
    assert crew.get(path, "bob").ok["standing"] == ["effect", "In use"]
    shift.release(under).ok
    assert crew.get(path, "bob").ok["standing"] == ["alarm", "Its authority has changed or ended"]


@pytest.mark.parametrize("shared", ["authority", "form_b"])
def test_flagging_is_alarmed_when_its_author_clears_the_share_under_it(crew, shift, shared):
    if shared == "authority":
        at = f"authorities/{shift.grant(shift.work('eve', '15', '25'))['id']}/shares/"
    else:
        form_b = shift.form_b("eve", "15", "25").ok
        shift.on_line(form_b, "confirm", by="eve").ok
        at = f"bulletins/{form_b['id']}/lines/1/shares/"
    share, _ = (shift.post(at, {"employee": each}).ok for each in ("amy", "fay"))
    flagging = crew.flag().ok
    assert flagging["standing"] == ["effect", "In use"]
    shift.post(f"{at}{share['id']}/clear/").ok
    assert crew.get(f"protections/{flagging['id']}").ok["standing"] == ["alarm", "Its authority has changed or ended"]


def test_a_watchman_who_is_still_posted_elsewhere_draws_a_warning(crew):
    first, second = crew.watch().ok, crew.watch(user="cal").ok
    assert (first["warnings"], second["standing"][0]) == ([], "caution")
    assert "Bob Burke is still on record at another post" in second["warnings"][0]
    for made in (first, second):
        crew.post(f"protections/{made['id']}/end", CLEAR, made["author"]).ok
    assert crew.watch().ok["warnings"] == []


def test_the_stub_end_of_a_spur_needs_no_flagman(crew):
    one = [FLAGMEN[0] | {"at": "29.1"}]
    crew.flag(**on("29.3", "29.6", "Mill Spur"), flagmen=one).ok
    crew.flag(**on("29.3", "29.5", "Mill Spur"), flagmen=one).refused("approach_not_flagged")


def test_only_non_controlled_track_with_every_entry_secured_is_inaccessible(crew):
    for place in (on("20", "22"), on("0.5", "1"), on("20", "20")):
        crew.lock_out(**place).refused("controlled_track")
    crew.lock_out(every_entry_closed=False).refused("entry_open")
    crew.lock_out(barriers=[SWITCH_LOCKED | {"secured": False}]).refused("not_secured")
    crew.lock_out(barriers=[SWITCH_LOCKED | {"means": "dispatcher_block"}]).refused("not_beside_ctc")
    crew.lock_out(barriers=[SWITCH_LOCKED | {"means": "flagman"}]).invalid("barriers[0].flagman")


@pytest.mark.parametrize(("mph", "least"), [(5, 50), (6, 150), (None, 150)])
def test_the_red_flag_stands_further_off_on_faster_track(crew, mph, least):
    with territory.changing():
        Stretch.objects.filter(track__name="Mill Spur").update(max_mph=mph)
        territory.mark_changed()
    flag = SWITCH_LOCKED | {"means": "red_flag_and_derail"}
    crew.lock_out(barriers=[flag | {"feet_from_work": least - 1}]).refused("flag_too_close")
    crew.lock_out(barriers=[flag | {"feet_from_work": least}]).ok


def test_limits_on_the_connecting_track_must_hold_the_switch_and_be_exclusive(crew, shift):
    connecting = [SWITCH_LOCKED | {"means": "connecting_limits"}]
    crew.lock_out(barriers=connecting).refused("no_authority")
    shared = shift.grant(shift.work("amy", "28", "29.5", **joint("cal", "28", "29.5")))
    crew.lock_out(barriers=connecting).refused("no_authority")
    shift.release(shared).ok
    moving = shift.grant(shift.proceed("amy", "28", "29.5"))
    crew.lock_out(barriers=connecting).refused("no_authority")
    shift.release(moving).ok
    warrant = shift.grant(shift.work("amy", "28", "29.5"))
    made = [crew.lock_out(barriers=connecting).ok, crew.lock_out().ok]
    assert [each["standing"][0] for each in made] == ["effect", "effect"]
    shift.release(warrant).ok
    assert [crew.get(f"protections/{each['id']}").ok["standing"][0] for each in made] == ["alarm", "effect"]


def test_every_locomotive_is_tagged_and_only_the_same_person_takes_the_tags_off(crew):
    crew.lock_out(locomotives=["CPR 10"], all_tagged=False).refused("locomotive_not_tagged")
    path = f"protections/{crew.lock_out(locomotives=['CPR 10']).ok['id']}"
    crew.post(f"{path}/tags", {"unit": "cpr10"}).ok
    first, second = crew.post(f"{path}/tags", {"unit": "CPR 11"}).ok["tags"]
    assert crew.post(f"{path}/tags/{first['id']}/remove", user="sam").status == 403
    assert crew.post(f"{path}/tags/{first['id']}/remove").ok["standing"] == ["caution", "A tag is off"]
    assert "CPR 11" in crew.post(f"{path}/end", CLEAR).refused("tags_remain")["detail"]
    crew.post(f"{path}/tags/{second['id']}/remove").ok
    crew.post(f"{path}/end", CLEAR).ok
    crew.post(f"{path}/tags", {"unit": "CPR 12"}).refused("tag_not_allowed")
    crew.post(f"protections/{crew.lone().ok['id']}/tags", {"unit": "CPR 12"}).refused("tag_not_allowed")
