from datetime import timedelta

import pytest
from django.utils import timezone

from rulebook.ontrack.track_cars import Car, speed_limits
from tests.ontrack.forms import answers
from tests.railway import T1, T2, T3
from tests.shift import later


@pytest.mark.parametrize(
    ("car", "maker_mph", "limits"),
    [
        (Car.LIGHT_HYRAIL, None, [35, 20, 15, 10]),
        (Car.LIGHT_HYRAIL, 45, [35, 20, 15, 10]),
        (Car.HEAVY_HYRAIL, None, [25, 20, 15, 10]),
        (Car.MACHINE, 12, [12, 12, 12, 10]),
    ],
)
def test_a_track_car_keeps_to_the_lower_of_the_table_and_its_makers_speed(car, maker_mph, limits):
    assert list(speed_limits(car, maker_mph).values()) == limits


def test_a_checklist_is_good_for_its_own_day(crew, time_machine):
    checklist = crew.inspect(answers=answers("light_hyrail", tow_bar="not_applicable")).ok
    assert (checklist["standing"][1], checklist["speed_limits"]["forward"]) == ("Checked today", 35)
    time_machine.move_to(timezone.now() + timedelta(hours=25))
    assert crew.get(f"checklists/{checklist['id']}").ok["standing"][1] == "An earlier day"


def test_every_item_needs_an_answer_and_a_no_needs_repair(crew):
    crew.inspect(answers={}).invalid("answers.inspection_tag")
    crew.inspect(answers=answers("light_hyrail", strobe="not_applicable")).invalid("answers.strobe")
    crew.inspect(answers=answers("light_hyrail", heater="yes")).invalid("answers.heater")
    crew.inspect(answers=answers("light_hyrail", strobe="maybe")).invalid("answers.strobe")
    cold = answers("machine", heater="no")
    crew.inspect("machine", answers=cold).invalid("exceptions")
    found = crew.inspect("machine", answers=cold, exceptions="Fan seized").ok
    assert (found["needs_repair"], len(found["warnings"])) == (True, 2)
    assert len(crew.inspect("machine", answers=cold, exceptions="Fan", tagged_and_reported=True).ok["warnings"]) == 1


def test_the_train_activity_report_lists_trains_only_and_is_not_authority(crew, shift):
    shift.proceed(T1, "25", "15").ok
    shift.list_train(T2, "72", "78").ok
    shift.work("bob", "40", "44").ok
    run = {"subdivision": "Coast", "train": T3, "from": "Ash", "to": "Cove", "expected_at": later(hours=2)}
    assert [crew.post("train-activity/projections", run, user).status for user in ("amy", "dean")] == [403, 403]
    projection = crew.post("train-activity/projections", run, "dora").ok
    report = crew.get("train-activity", subdivision="coast").ok
    assert report["notice"].startswith("NOT AUTHORITY")
    (coast,) = report["subdivisions"]
    assert [each["train"] for each in coast["known"]] == [T1, T2]
    assert coast["known"][0]["route"] == "Southward on Main between MP 15 and MP 25"
    assert [each["route"] for each in coast["projected"]] == ["Northward from Ash to Cove"]
    crew.post(f"train-activity/projections/{projection['id']}/withdraw", user="dora").ok
    assert [each["projected"] for each in crew.get("train-activity").ok["subdivisions"]] == [[], [], []]
