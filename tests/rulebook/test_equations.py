import pytest
from hypothesis import given
from hypothesis import strategies as st

from rulebook.errors import BadInput
from rulebook.mileposts import Scale, checked_equations

SCALE = Scale("G", "10=9X; 9.4X=10; 50=52")


@pytest.mark.parametrize(
    ("text", "position", "named"),
    [
        ("G9.2", 9_200, "MP G9.2"),
        ("G9X", 10_000, "MP G9X"),
        ("mp g 09.20 x", 10_200, "MP G9.2X"),
        ("G9.4X", 10_400, "MP G10"),
        ("G10", 10_400, "MP G10"),
        ("G50", 50_400, "MP G52"),
        ("G52", 50_400, "MP G52"),
        ("G60", 58_400, "MP G60"),
    ],
)
def test_a_position_is_true_distance(text, position, named):
    assert (SCALE.position(text), SCALE.named(position)) == (position, named)


@pytest.mark.parametrize("text", ["G51", "G50.001", "G9.5X", "G8.9X", "G9.2Y"])
def test_a_milepost_that_is_not_on_the_ground_is_refused(text):
    with pytest.raises(BadInput, match="There is no MP"):
        SCALE.position(text)


@given(st.integers(0, 70_000))
def test_every_position_has_a_label_that_reads_back(position):
    assert SCALE.position(SCALE.label(position)) == position


def test_equations_are_kept_in_one_form():
    assert checked_equations("MP G10.0 = g9,0x, 9.4X=10 ;50=52;", prefix="G") == SCALE.equations


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("10=9", "from MP 9 occur twice"),
        ("50=52; 10=11", "MP 10 does not follow MP 52"),
        ("10=9X; 9.4=10", "MP 9.4 does not follow MP 9X"),
        ("50-52", "not an equation"),
        ("50=", "not a milepost"),
        ("B50=B52", "prefix"),
    ],
)
def test_equations_that_could_mislead_are_refused(text, why):
    with pytest.raises(BadInput, match=why):
        checked_equations(text)
