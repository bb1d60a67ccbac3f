import pytest

from imports.services import import_territory
from tests.signaling.maintainer import PLANT, Signals


@pytest.fixture
def signals(shift):
    import_territory(path=PLANT)
    return Signals(shift)
