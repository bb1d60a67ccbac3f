import pytest
from django.test import Client

from railroad.models import Employee


@pytest.fixture
def sam(shift):
    """The supervisor's browser."""
    client = Client()
    client.force_login(Employee.objects.get(username="sam"))
    return client
