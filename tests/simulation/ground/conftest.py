import pytest

from tests.simulation.ground.tally import Tally


@pytest.fixture
def tally(transactional_db, start_of_shift):
    return Tally(start_of_shift)
