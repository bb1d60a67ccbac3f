import pytest

from tests.stack import Stack


@pytest.fixture
def stack(tmp_path):
    with Stack(tmp_path / "data") as stack:
        yield stack
