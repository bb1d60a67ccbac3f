import pytest

from tests.api.populated import populated


@pytest.fixture(scope="module")
def made(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), populated() as records:
        yield records
