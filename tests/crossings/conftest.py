import pytest

from tests.crossings.calls import Calls


@pytest.fixture
def calls(shift):
    return Calls(shift)
