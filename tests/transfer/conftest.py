import pytest

from railroad.models import Employee


@pytest.fixture
def make_trainee(shift):
    return lambda username="dora": Employee.objects.filter(username=username).update(is_trainee=True)
