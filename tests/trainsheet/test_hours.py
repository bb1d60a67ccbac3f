from tests.railway import T1, T2
from tests.shift import later
from tests.trainsheet.steps import on_duty, on_tour, sheet
from tests.transfer.steps import queue


def hours(shift, desk="South"):
    return [title for title in queue(shift, desk) if title.startswith("Hours of service")]


def test_the_desk_and_the_employee_are_warned_two_hours_before_the_stated_limit(shift, clock):
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    duty = on_duty(shift, limit_at=later(hours=3)).ok
    clock.wait(minutes=59)
    assert (hours(shift), shift.notices("gus")) == ([], [])
    clock.wait(minutes=1)
    assert hours(shift) == ["Hours of service"]
    assert "must be off duty by 0600" in shift.notices("gus", kind="hours_of_service")[0]["text"]
    clock.wait(hours=2, minutes=5)
    assert hours(shift) == ["Hours of service expired"]
    assert "is not recorded off" in shift.notices("sam")[0]["text"]
    assert shift.now(held).holds == held.holds

    on_tour(shift, duty, "off").ok
    assert (hours(shift), shift.notices("gus")) == ([], [])
    assert len(shift.notices("sam")) == 1
    assert "past the stated limit" in shift.get("audit/", "sam", event="duty.ended").ok["results"][0]["summary"]


def test_supervisors_are_not_left_with_a_limit_that_proves_not_to_have_been_passed(shift, clock):
    gus, hal = (on_duty(shift, employee=each, limit_at=later(hours=3)).ok for each in ("gus", "hal"))
    clock.wait(hours=3, minutes=1)
    assert len(shift.notices("sam")) == 2
    on_tour(shift, gus, "off", off_duty_at=later(minutes=-20)).ok
    on_tour(shift, hal, "limit", limit_at=later(hours=1)).ok
    assert shift.notices("sam") == []


def test_the_warning_shows_with_the_worker_dead_and_follows_the_train_to_another_desk(shift, clock):
    duty = on_duty(shift, limit_at=later(hours=3)).ok
    clock.wait(hours=1, worker=False)
    shift.post("desks/North/take/", user="dean").ok
    assert (hours(shift), hours(shift, "North")) == (["Hours of service"], [])
    assert on_tour(shift, duty, "off", "dean").status == 403
    shift.proceed(T1, "U3", "U9", on="Upland", user="dean").ok
    assert hours(shift, "North") == ["Hours of service"]
    on_tour(shift, duty, "off", "dean").ok


def test_a_restated_limit_moves_the_warning_and_gives_it_once(shift, clock):
    duty = on_duty(shift, limit_at=later(hours=3)).ok
    for limit in (later(hours=5), later(hours=4, minutes=30)):
        on_tour(shift, duty, "limit", limit_at=limit).ok
    clock.wait(hours=2)
    assert shift.notices("gus") == []
    for _ in range(2):
        clock.wait(minutes=30)
        assert len(shift.notices("gus")) == 1
    assert "duty.limit_passed" not in shift.events()


def test_nobody_has_two_tours_at_once_or_one_that_ends_before_it_begins(shift, clock):
    on_duty(shift, limit_at=later(hours=25)).invalid("limit_at")
    on_duty(shift, limit_at=later(hours=-1)).invalid("limit_at")
    duty = on_duty(shift, on_duty_at=later(hours=-2)).ok
    on_duty(shift, train=T2).refused("already_on_duty")
    on_tour(shift, duty, "off", off_duty_at=later(hours=-3)).invalid("off_duty_at")
    on_tour(shift, duty, "off").ok
    on_tour(shift, duty, "off").refused("wrong_state")
    on_duty(shift, train=T2, on_duty_at=later(hours=-1)).invalid("on_duty_at")
    on_duty(shift, train=T2).ok
    assert [len(each["duties"]) for each in sheet(shift)["trains"]] == [1, 1]
