import pytest

from rulebook import speech


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("3", "three, T-H-R-E-E"),
        ("365", "three hundred sixty-five, three, six, five"),
        ("ARR 4001", "ARR four thousand one, four, zero, zero, one"),
        ("MP 10.95.", "milepost ten point nine five, one, zero, point, nine, five."),
        ("MP G1.15", "milepost Golf one point one five, one, point, one, five"),
        ("Proceed north from Ash", "Proceed north, N-O-R-T-H, from Ash"),
        ("SSS Ash", "south, S-O-U-T-H, siding switch Ash"),
        ("by 0905 hours.", "by zero nine zero five hours, zero, nine, zero, five."),
        ("by 1400 hours", "by fourteen hundred hours, one, four, zero, zero"),
        ("20 MPH", "twenty, two, zero, miles per hour"),
        ("Crossover 88A", "Crossover eighty-eight, eight, eight, Alpha"),
        ("Northway", "Northway"),
    ],
)
def test_numbers_and_directions_are_said_and_then_spelled(written, said):
    assert speech.say(written) == said


def test_initials_are_given_phonetically():
    assert speech.letters("dw") == "Delta Whiskey"
