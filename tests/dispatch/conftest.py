import pytest

from tests.stack import Stack


@pytest.fixture
def stack(tmp_path):
    with Stack(tmp_path / "data") as stack:
        yield stack


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Shared by a module's tests. Its folder is too long for a socket, awkward in a URL, and under a private one."""
    private = tmp_path_factory.mktemp("private")
    private.chmod(0o700)
    with Stack(private / f"Tom's data, 100% café {'long ' * 25}folder") as stack:
        yield stack.start()
