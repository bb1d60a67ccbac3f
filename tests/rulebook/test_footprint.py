import pytest

from rulebook import emergencies, footprint, limits

pytestmark = pytest.mark.django_db  # The test railway is read through an import.


@pytest.fixture
def at(territory):
    def spans(first, last=None, track="Main", on="Coast"):
        return limits.restricted(territory, territory.subdivision(on), track, first, last or first)

    return spans


@pytest.mark.parametrize(
    ("place", "is_reached"),
    [
        (("10.02", None, "Ash Siding"), True),
        (("10.05", None, "Ash Siding"), True),
        (("10.06", None, "Ash Siding"), False),
        (("10.05", "10.95", "Ash Siding"), False),
        (("10.04", "10.5", "Ash Siding"), True),
        (("Q0.02", None, "Main", "Quarry"), True),
        (("Q0.05", "Q3", "Main", "Quarry"), True),
        (("Q0.06", "Q3", "Main", "Quarry"), False),
    ],
)
def test_what_is_inside_a_switch_is_on_both_legs(territory, at, place, is_reached):
    assert bool(footprint.reached(territory, at(*place), at("5", "60"))) == is_reached


def test_limits_share_track_only_where_they_overlap_or_meet_in_a_switch(territory, at):
    assert footprint.shared(territory, at("12", "20"), at("20", "25")) == []
    assert footprint.shared(territory, at("12", "20"), at("18", "25")) == at("18", "20")
    assert footprint.shared(territory, at("5", "10.02"), at("10.03", "12")) == at("10", "10.02")
    assert footprint.shared(territory, at("45", "52"), at("Q0", "Q3", on="Quarry")) == at("50", "50.05")


def test_next_along_is_the_nearest_on_each_route_and_nobody_behind_them(territory, at):
    occupied = {
        "on it": at("21", "23"),
        "south": at("12", "14"),
        "behind south": at("3", "8"),
        "north": at("56", "58"),
        "behind north": at("62", "64"),
        "in a siding": at("30.05", "30.95", "Beech Siding"),
        "on the branch": at("Q6", "Q9", on="Quarry"),
        "on a branch behind north": at("U3", "U9", on="Upland"),
    }
    found = footprint.next_along(territory, at("22"), occupied)
    assert found == {"on it", "south", "north", "in a siding", "on the branch"}


def test_a_branch_that_leads_away_is_not_next_along(territory, at):
    occupied = {"branch": at("Q6", "Q9", on="Quarry"), "main": at("40", "42")}
    assert footprint.next_along(territory, at("53"), occupied) == {"main"}


def test_no_route_is_followed_back_the_way_that_an_overrun_came(territory, at):
    occupied = {"ahead": at("25", "27"), "behind": at("12", "14")}
    assert footprint.next_along(territory, at("20", "22"), occupied, not_past=at("15", "20")) == {"ahead"}


def test_only_police_near_an_emergency_are_to_be_rung():
    police = [(440_000, "Far Road", "Far Police", "555-0102"), (1_200, "Mill Road", "Ash Police", "555-0101")]
    listed = {each.phone: each.why for each in emergencies.contacts(police, [])}
    assert listed["555-0101"] == "The police for Mill Road, 1.2 miles from it."
    assert "555-0102" not in listed
