from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from bulletins import drafts
from rulebook import restrictions
from rulebook.errors import Refusal
from rulebook.restrictions import Form, Restriction
from rulebook.uses import Party
from tests.railway import T1, T2
from tests.shift import later

NOW = datetime(2031, 1, 14, 9, tzinfo=UTC)
B, CLOSED = Form.B, Form.OUT_OF_SERVICE


def line(form, starts, until, foreman=1):
    """Its times are in hours from 0900."""
    first, last = (None if each is None else NOW + timedelta(hours=each) for each in (starts, until))
    party, scheduled = Party(foreman, f"f{foreman}", f"F{foreman}", False), form == CLOSED and (starts or 0) > 0
    return Restriction(form, f"Line {foreman}", "", (), starts=first, until=last, foreman=party, scheduled=scheduled)


def is_refused(check, *args, **more):
    try:
        check(*args, now=NOW, **more)
    except Refusal:
        return True
    return False


@pytest.mark.parametrize(
    ("standing", "new", "refused"),
    [
        ((B, 48, 56), (CLOSED, None, 8), False),
        ((B, 48, 56), (CLOSED, None, 50), True),
        ((B, 22, 30), (CLOSED, None, None), False),
        ((B, 3, 8), (CLOSED, None, None), True),
        ((B, 48, 56), (CLOSED, 24, None), True),
        ((B, 0, 8), (CLOSED, 24, None), False),
        ((B, -8, -1), (CLOSED, None, 8), True),
        ((CLOSED, 48, None), (B, 0, 8), False),
        ((CLOSED, 48, None), (B, 96, 104), True),
        ((CLOSED, 48, 56), (CLOSED, 56, 60), False),
        ((CLOSED, None, 8), (B, 48, 56), False),
        ((CLOSED, None, None), (B, 48, 56), True),
        ((CLOSED, -8, -1), (B, 48, 56), True),
    ],
)
def test_two_foremens_lines_clash_only_where_their_times_may(standing, new, refused):
    assert is_refused(restrictions.check_new, line(*new, foreman=2), [line(*standing)], []) == refused


def test_a_back_up_is_barred_from_when_the_flags_may_stand():
    assert [is_refused(restrictions.check_back_up, [line(B, hours, 60)]) for hours in (0, 0.5, 48)] == [1, 1, 0]


def closure(shift, first="22", last="24", **more):
    return shift.bulletin("out_of_service", first, last, **{"starts": later(days=1), "until": later(days=2)} | more)


def alarms(shift):
    return [each["title"] for each in shift.get("desk/board/", desk="South").ok["attention"] if each["urgency"] == 1]


def test_a_later_closure_is_listed_refuses_nobody_and_takes_effect_with_the_track_clear(shift):
    train = shift.grant(shift.proceed(T1, "12", "23"))
    closed = closure(shift, foreman="amy").ok
    assert closed["lines"][0]["wording"].endswith("It takes effect when the dispatcher confirms it.")
    other = shift.proceed(T2, "28", "23").ok
    assert (other["bulletins"], "out_of_service_1" in other.texts) == ([closed["id"]], False)
    shift.on_line(closed, "confirm", by="amy").refused("track_in_use", by=T1)
    shift.release(train).ok
    shift.act(other, "cancel").ok
    [now] = shift.on_line(closed, "confirm", by="amy").ok["lines"]
    assert (now["in_effect"], now["awaits_closing"], now["wording"].endswith("in effect now.")) == (True, False, True)
    shift.proceed(T2, "28", "23").refused("track_out_of_service", by="amy")


def test_a_train_listed_in_ctc_keeps_the_track_from_being_clear(shift):
    shift.list_train(T1, "Edge", "Glen").ok
    shift.on_line(closure(shift, "75", "76").ok, "confirm").refused("track_in_use", by=T1)


def test_past_its_start_it_alarms_and_lets_the_track_only_empty(shift, clock):
    train = shift.grant(shift.proceed(T1, "12", "23"))
    closed = closure(shift).ok
    shift.acknowledge_notices(T1)
    assert not alarms(shift)
    clock.wait(hours=24)
    assert (alarms(shift), shift.notices("sam")) == (["Closure not confirmed"], [])
    shift.proceed(T2, "28", "23").refused("track_out_of_service")
    shift.proceed(T1, "12", "28", voids=train).refused("track_out_of_service")
    clock.wait(minutes=30)
    assert "is not confirmed" in shift.notices("sam")[0]["text"]
    shift.release(shift.grant(shift.proceed(T1, "14", "23", voids=train))).ok
    shift.on_line(closed, "confirm").ok
    assert (alarms(shift), shift.notices("sam")) == ([], [])


def test_foul_time_must_end_before_a_later_line_begins(shift, clock):
    closure(shift, starts=later(hours=3)).ok
    form_b = shift.on_line(shift.form_b("amy", "40", "41", starts=later(hours=3)).ok, "confirm", by="amy").ok
    shift.foul("bob", "22", "23", until=later(hours=4)).refused("track_out_of_service")
    shift.foul("bob", "40", "41", until=later(hours=4)).refused("form_b_in_effect")
    shift.foul("bob", "22", "23").ok
    shift.grant(shift.foul("bob", "40", "41"))
    clock.wait(hours=3)
    assert "still in use under foul time" in shift.notices("amy", kind="track_in_use", bulletin=form_b["id"])[0]["text"]


def test_todays_form_b_is_compared_under_next_weeks_and_keeps_a_closure_waiting(shift):
    shift.on_line(shift.form_b("amy", "22", "24", starts=later(days=6), until=later(days=7)).ok, "confirm", by="amy").ok
    closed = closure(shift).ok
    shift.on_line(shift.form_b("bob", "22", "24").ok, "confirm", by="bob").ok
    shift.on_line(closed, "confirm").refused("track_in_use", by="bob")


def test_a_later_closure_stored_by_an_earlier_release_still_closes_the_track(shift, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(drafts, "Restriction", lambda **said: replace(Restriction(**said), scheduled=False))
        assert closure(shift).ok["lines"][0]["in_effect"]
    shift.proceed(T1, "12", "28").refused("track_out_of_service")
    shift.form_b("bob", "22", "24").refused("track_out_of_service")
