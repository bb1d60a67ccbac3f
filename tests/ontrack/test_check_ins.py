from datetime import timedelta

from django.utils import timezone

from desk.board.sheet import Urgency
from notices import tasks
from tests.ontrack.forms import wait
from tests.shift import later


def alarms(shift, desk="South"):
    attention = shift.get("desk/board/", desk=desk).ok["attention"]
    return [each["urgency"] for each in attention if each["subject"].startswith("trip:")]


def test_a_missed_check_in_goes_to_the_contact_and_the_desk_and_then_the_supervisors(crew, shift, time_machine):
    crew.set_out(contact="bob").ok
    wait(time_machine, minutes=29)
    assert (shift.notices("bob"), alarms(shift)) == ([], [])
    wait(time_machine, minutes=2)
    assert "Last heard at Ash, Coast, bound for Cove" in shift.notices("bob", kind="check_in_missed")[0]["text"]
    assert (len(shift.notices("amy")), shift.notices("sam")) == (1, [])
    assert (alarms(shift), alarms(shift, "North")) == ([Urgency.ALARM], [])
    shift.acknowledge_notices("bob")
    wait(time_machine, minutes=10)
    wait(time_machine, minutes=60)
    assert ["send someone" in each["text"] for each in shift.notices("sam")] == [True]
    assert alarms(shift) == [Urgency.EMERGENCY]


def test_each_alarm_comes_on_the_second_and_not_before(crew, shift, time_machine):
    time_machine.move_to(timezone.now().replace(microsecond=0), tick=False)
    crew.set_out().ok
    start, told = timezone.now(), []
    for seconds in (1799, 1800, 2399, 2400, 2401):
        time_machine.move_to(start + timedelta(seconds=seconds), tick=False)
        tasks.sweep.apply().get()
        told.append((len(shift.notices("amy")), len(shift.notices("sam"))))
    assert told == [(0, 0), (1, 0), (1, 0), (1, 1), (1, 1)]


def test_the_desk_is_alarmed_even_with_the_worker_process_dead(crew, shift, time_machine):
    trip = crew.set_out().ok
    time_machine.move_to(timezone.now() + timedelta(minutes=31))
    assert alarms(shift) == [Urgency.ALARM]
    assert crew.check_in(trip).ok["calls"][-1]["late"]


def test_checking_in_on_time_raises_nothing(crew, shift, time_machine):
    trip = crew.set_out().ok
    wait(time_machine, minutes=20)
    crew.check_in(trip).ok
    wait(time_machine, minutes=20)
    crew.check_in(trip, "finished", next_at=None).ok
    wait(time_machine, hours=2)
    assert "notice.raised" not in shift.events()
    crew.check_in(trip).refused("trip_finished")


def test_an_earlier_miss_does_not_hurry_the_next(crew, shift, time_machine):
    trip = crew.set_out().ok
    wait(time_machine, minutes=31)
    crew.check_in(trip, next_at=later(minutes=5)).ok
    wait(time_machine, minutes=6)
    wait(time_machine, minutes=5)
    assert shift.notices("sam") == []
    wait(time_machine, minutes=5)
    assert len(shift.notices("sam")) == 1


def test_a_miss_in_a_slide_zone_escalates_at_once_and_only_the_workers_word_ends_it(crew, shift, time_machine):
    trip = crew.set_out(entering_slide_zone=True).ok
    wait(time_machine, minutes=31)
    assert "slide zone" in shift.notices("sam")[0]["text"]
    crew.post(f"trips/{trip['id']}/search", {"note": "Sent Bob"}, "dora").ok
    assert alarms(shift) == [Urgency.EMERGENCY]
    crew.check_in(trip, "out_of_slide_zone", user="dora").ok
    assert (alarms(shift), shift.notices("amy")) == ([], [])
    assert ["No search is needed" in each["text"] for each in shift.notices("sam")] == [True]


def test_a_slide_zone_is_left_by_saying_so(crew):
    trip = crew.set_out().ok
    crew.check_in(trip, "out_of_slide_zone").refused("not_in_slide_zone")
    crew.check_in(trip, "entering_slide_zone").ok
    assert crew.check_in(trip).ok["in_slide_zone"]
    crew.check_in(trip, "finished").refused("in_slide_zone")
    crew.check_in(trip, "out_of_slide_zone", next_at=None).invalid("next_at")


def test_only_those_concerned_record_a_call(crew):
    assert [crew.set_out(worker="amy", user=user).status for user in ("bob", "dean")] == [403, 403]
    crew.set_out(user="dora").invalid("worker")
    crew.set_out(contact="amy").invalid("contact")
    crew.set_out(next_at=later(days=2)).invalid("next_at")
    trip = crew.set_out(worker="amy", contact="bob", user="dora").ok
    crew.set_out(subdivision="Upland").refused("already_checking_in")
    statuses = [crew.check_in(trip, user=user).status for user in ("bob", "sam", "dean", "cal")]
    assert statuses == [200, 200, 403, 404]
