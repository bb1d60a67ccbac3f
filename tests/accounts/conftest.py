import pytest

from railroad.models import Employee
from tests.accounts.people import PASSWORD


@pytest.fixture(autouse=True)
def _passwords(shift):
    for employee in Employee.objects.all():
        employee.set_password(PASSWORD)
        employee.save()
