import pytest
from hypothesis import given
from hypothesis import strategies as st

from rulebook import names
from rulebook.errors import BadInput
from rulebook.mileposts import Scale
from rulebook.territory import Span, merged


@pytest.mark.parametrize("text", ["MP 10.5", "mp10.5", "10.50", " 010.500 ", "Milepost 10.5", "M P 10.5", "MP. 10.5"])
def test_case_spacing_and_padding_do_not_matter(text):
    assert Scale().position(text) == 10_500


@pytest.mark.parametrize(
    ("text", "position"), [("0", 0), ("100", 100_000), ("100.0", 100_000), (".5", 500), ("MP .5", 500), ("MP. 5", 5000)]
)
def test_zeros_that_are_not_padding_count(text, position):
    assert Scale().position(text) == position


@pytest.mark.parametrize(
    "text", ["", "MP", "MP.5", "1 5", "1.2.3", "-1", "1e3", "10.0001", "nan", "G5", "123456", "٣", "1,5"]
)
def test_anything_doubtful_is_not_a_milepost(text):
    with pytest.raises(BadInput):
        Scale().position(text)


def test_a_branch_needs_its_prefix_and_suggests_it():
    assert Scale("G").position("mp g01.15") == 1150
    with pytest.raises(BadInput) as error:
        Scale("G").position("1.15")
    assert error.value.suggestion == "MP G1.15"


@given(st.sampled_from(["", "G", "M", "P"]), st.integers(0, 99_999_999))
def test_a_label_reads_back_as_its_position(prefix, position):
    scale = Scale(prefix)
    assert scale.position(scale.label(position)) == scale.position(scale.named(position)) == position


def test_a_train_is_named_one_way():
    assert {names.train_name(text) for text in ("arr4001", " Arr  4001")} == {"ARR 4001"}


spans = st.tuples(st.integers(0, 20), st.integers(1, 8)).map(lambda pair: Span(1, 1, pair[0], pair[0] + pair[1]))


def cells(found):
    return {cell for span in found for cell in range(span.low, span.high)}


@given(spans, st.lists(spans, max_size=4))
def test_span_arithmetic_agrees_with_sets_of_cells(one, others):
    assert cells(one.without(others)) == cells([one]) - cells(others)
    assert cells(merged(others)) == cells(others)
    assert [bool(one.overlap(other)) for other in others] == [bool(cells([one]) & cells([other])) for other in others]
