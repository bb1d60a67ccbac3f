from itertools import product

import pytest

from rulebook import malfunctions
from rulebook.malfunctions import Flaggers, Instruction, Kind, Protection

NORMAL, SLOW, GROUND, STOP = "normal_speed", "15_mph", "flag_from_ground", "stop_and_flag"
# Flaggers and officer, then the minimum for a leading engine and for a shove.
NO_WARNING = [
    ("each_direction", False, NORMAL, NORMAL),
    ("each_direction", True, NORMAL, NORMAL),
    ("some", True, NORMAL, NORMAL),
    ("none", True, NORMAL, NORMAL),
    ("some", False, SLOW, SLOW),
    ("none", False, STOP, STOP),
]
WRONG_WARNING = [*NO_WARNING[:4], ("some", False, SLOW, GROUND), ("none", False, SLOW, GROUND)]
ROWS = [
    ("activation_failure", False, NO_WARNING),
    ("activation_failure", True, NO_WARNING),
    ("disabled", False, NO_WARNING),
    ("disabled", True, NO_WARNING),
    ("partial_activation", True, NO_WARNING),
    ("false_activation", True, NO_WARNING),
    ("power_off", True, NO_WARNING),
    ("partial_activation", False, WRONG_WARNING),
    ("false_activation", False, WRONG_WARNING),
]
CELLS = [(kind, out_of_service, *cell) for kind, out_of_service, cells in ROWS for cell in cells]
PROTECTIONS = [Protection(*each) for each in product(Flaggers, (False, True), (False, True))]


@pytest.mark.parametrize(("kind", "out_of_service", "flaggers", "officer", "leading", "shove"), CELLS)
def test_each_cell_of_the_table(kind, out_of_service, flaggers, officer, leading, shove):
    protection = Protection(Flaggers(flaggers), officer, out_of_service)
    strict, federal = (malfunctions.ruling(Kind(kind), protection, federal_table=each) for each in (False, True))

    for ruling in (strict, federal):
        assert (ruling.leading.federal, ruling.shove.federal) == (leading, shove)
    always_stop = "stop_then_flagger" if flaggers == "each_direction" else STOP
    assert (strict.leading.governing, strict.shove.governing, strict.rule) == (always_stop, always_stop, "Rule 6.32.2")
    assert (federal.leading.governing, federal.shove.governing) == (leading, GROUND if leading == SLOW else leading)


@pytest.mark.parametrize(
    ("kind", "governing"),
    [("power_off", STOP), ("other", STOP), ("blocked_view", SLOW), ("obstruction", "stop_until_clear")],
)
@pytest.mark.parametrize("federal_table", [False, True])
def test_trouble_outside_the_federal_table_is_protected_under_either_setting(kind, governing, federal_table):
    ruling = malfunctions.ruling(Kind(kind), Protection(), federal_table=federal_table)
    assert (ruling.leading.federal, ruling.leading.governing) == ("not_set", governing)


def test_no_flagger_or_officer_lets_a_train_into_an_obstruction():
    for protection, table in product(PROTECTIONS, (False, True)):
        ruling = malfunctions.ruling(Kind.OBSTRUCTION, protection, federal_table=table)
        assert ruling.leading.governing == ruling.shove.governing == "stop_until_clear"


def test_what_governs_is_never_less_than_the_federal_minimum():
    strictness = ["not_set", NORMAL, SLOW, GROUND, "stop_then_flagger", STOP, "stop_until_clear"].index
    for kind, protection, table in product(Kind, PROTECTIONS, (False, True)):
        ruling = malfunctions.ruling(kind.treated_as, protection, federal_table=table)
        for passage in (ruling.leading, ruling.shove):
            assert strictness(passage.governing) >= strictness(passage.federal), (kind, protection, table)


@pytest.mark.parametrize(("track_mph", "mph", "words"), [(49, 49, "normal speed"), (None, 15, "with caution")])
def test_normal_speed_is_written_as_the_speed_of_the_track_where_that_is_known(track_mph, mph, words):
    line = malfunctions.bulletin_line(
        Kind.FALSE_ACTIVATION, Protection(officer=True), Instruction.NORMAL_SPEED, highway="", track_mph=track_mph
    )
    assert line.mph == mph
    assert words in line.text
