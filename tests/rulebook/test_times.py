from datetime import UTC, date, datetime

import pytest

from rulebook import restrictions, times
from rulebook.errors import BadInput

ZONE = "America/Anchorage"
FORWARD, BACK = date(2027, 3, 14), date(2027, 11, 7)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def test_a_time_that_has_passed_today_is_tomorrows():
    evening = utc(2027, 1, 5, 8)  # 2300 on the 4th.
    assert times.next_after(evening, "2330", ZONE, field="t") == utc(2027, 1, 5, 8, 30)
    assert times.next_after(evening, "1:30", ZONE, field="t") == utc(2027, 1, 5, 10, 30)
    assert times.written(utc(2027, 1, 5, 10, 30), ZONE, today=evening) == "0130 hours on January 5"


def test_the_hour_that_happens_twice_is_asked_about_and_written_with_its_zone():
    with pytest.raises(BadInput, match=r"happens twice.*0130 AKDT or 0130 AKST"):
        times.on_day(BACK, "0130", ZONE, field="t")
    first, second = (times.on_day(BACK, f"0130 {name}", ZONE, field="t") for name in ("akdt", "AKST"))
    assert (first, second) == (utc(2027, 11, 7, 9, 30), utc(2027, 11, 7, 10, 30))
    assert times.written(second, ZONE, today=first) == "0130 hours AKST"


def test_the_hour_that_never_happens_is_refused():
    with pytest.raises(BadInput, match="clocks go forward"):
        times.on_day(FORWARD, "0230", ZONE, field="t")


@pytest.mark.parametrize("text", ["2400", "12", "1260", "noon", "1200 PM", "1200 AKDT"])
def test_a_doubtful_time_is_refused(text):
    with pytest.raises(BadInput):
        times.on_day(date(2027, 1, 5), text, ZONE, field="t")


@pytest.mark.parametrize(
    ("work", "weekend", "holidays", "due"),
    [
        (13, "Sat Sun", [], 12),  # A Wednesday.
        (11, "Sat Sun", [], 8),  # A Monday goes back to Friday, and so does a Sunday.
        (10, "Sat Sun", [], 8),
        (19, "Sat Sun", [18], 15),  # The Tuesday after a Monday holiday.
        (11, "sun", [], 9),
    ],
)
def test_a_form_b_is_requested_by_1500_on_the_last_working_day(work, weekend, holidays, due):
    days = [date(2027, 1, day) for day in holidays]
    deadline = restrictions.request_deadline(date(2027, 1, work), ZONE, weekend=weekend, holidays=days)
    assert times.stamp(deadline, ZONE) == f"2027-01-{due:02} 1500 AKST"
