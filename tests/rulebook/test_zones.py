from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from rulebook import zones


def test_a_change_of_the_clocks_is_listed_to_the_minute():
    periods = zones.around("America/Anchorage", 2026).periods
    assert [each for each in periods if each.starts.year == 2024] == [
        zones.Period(datetime(2024, 3, 10, 11, tzinfo=UTC), -480, "AKDT"),
        zones.Period(datetime(2024, 11, 3, 10, tzinfo=UTC), -540, "AKST"),
    ]


@pytest.mark.parametrize("name", ["America/Vancouver", "America/St_Johns", "Australia/Lord_Howe", "America/Phoenix"])
def test_the_table_reads_as_the_server_does_at_both_ends_of_every_period(name):
    zone = zones.around(name, 2026)
    assert (zone.periods[0].starts.year, zone.until.year) == (2016, 2029)
    ends = [each.starts for each in zone.periods[1:]] + [zone.until]
    for period, end in zip(zone.periods, ends, strict=True):
        for moment in (period.starts, end - timedelta(seconds=1)):
            local = moment.astimezone(ZoneInfo(name))
            assert local.utcoffset() == timedelta(minutes=period.offset_minutes)
            assert local.tzname() == period.abbreviation
