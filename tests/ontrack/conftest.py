import pytest

from tests.ontrack.forms import Crew


@pytest.fixture
def crew(shift):
    return Crew(shift)
