import pytest

from rulebook import flags, limits
from rulebook.errors import BadInput


def placed(territory, first, last, colour="yellow", *, on="Coast", track="Main", stop=False, short=()):
    spans = limits.restricted(territory, territory.subdivision(on), track, first, last)
    found = set()
    for flag in flags.place(territory, spans, stop=stop, short=short):
        where = territory.labelled(flag.at)
        direction = territory.subdivisions[flag.at.subdivision_id].direction(flag.rising)
        if flag.colour == colour:
            found.add(f"{where['track']} {where['from_mp']} {direction}{' short' if flag.short else ''}")
    return found


def test_a_speed_restriction_has_yellow_two_miles_ahead_and_green_at_its_end(territory):
    assert placed(territory, "20", "21") == {"Main 18.0 north", "Main 23.0 south"}
    assert placed(territory, "20", "21", "green") == {"Main 21.0 north", "Main 20.0 south"}
    assert placed(territory, "20", "21", "red") == set()


def test_working_limits_have_yellow_red_and_red_and_no_green(territory):
    assert placed(territory, "20", "21", "yellow_red", stop=True) == {"Main 18.0 north", "Main 23.0 south"}
    assert placed(territory, "20", "21", "red", stop=True) == {"Main 20.0 north", "Main 21.0 south"}
    assert placed(territory, "20", "21", "green", stop=True) == set()


def test_a_flag_beside_a_siding_is_placed_on_the_siding_too(territory):
    assert placed(territory, "12.5", "13") == {"Main 10.5 north", "Ash Siding 10.5 north", "Main 15.0 south"}


def test_a_siding_wholly_inside_the_two_miles_needs_no_flag_of_its_own(territory):
    assert placed(territory, "11.5", "13") == {"Main 9.5 north", "Main 15.0 south"}


def test_the_approach_from_a_branch_is_measured_through_the_junction(territory):
    assert placed(territory, "48", "49.5") == {"Main 46.0 north", "Main 51.5 south", "Main Q1.5 west"}
    assert placed(territory, "Q0.5", "Q1", on="Quarry") == {"Main 48.5 north", "Main Q3.0 west"}


def test_a_branch_that_joins_inside_the_limits_is_flagged_two_miles_from_the_switch(territory):
    assert placed(territory, "49", "51") == {"Main 47.0 north", "Main 53.0 south", "Main Q2.0 west"}


def test_a_restricted_siding_is_flagged_on_the_main(territory):
    assert placed(territory, "10.2", "10.8", track="Ash Siding") == {"Main 8.2 north", "Main 12.8 south"}


def test_the_other_main_is_flagged_where_a_crossover_leads_from_it(territory):
    assert placed(territory, "86", "87") == {"Main 84.0 north", "Main 89.0 south", "Main 2 89.0 south"}


def test_a_flag_is_short_at_the_end_of_the_line_or_where_the_foreman_sets_it(territory):
    assert placed(territory, "1.2", "3") == {"Main 0.0 north short", "Main 5.0 south"}
    assert placed(territory, "20", "21", short=[21_700]) == {"Main 18.0 north", "Main 21.7 south short"}


@pytest.mark.parametrize("short", [[20_500], [17_000], [18_000], [19_000, 19_500]])
def test_a_short_flag_must_be_short_and_outside_the_limits(territory, short):
    with pytest.raises(BadInput):
        placed(territory, "20", "21", short=short)
