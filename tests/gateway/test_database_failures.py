import pytest
from django.db import OperationalError, connection
from psycopg import errors

from gateway import problems


@pytest.mark.parametrize(
    ("cause", "said"), [(errors.DiskFull(), "disk is full"), (errors.AdminShutdown(), "did not answer")]
)
def test_a_full_disk_is_named_to_the_caller_and_in_the_log(caplog, cause, said):
    error = OperationalError()
    error.__cause__ = cause
    response = problems.handle(error, {})
    assert response.status_code == 503
    assert said in response.data["detail"]
    assert said in caplog.text


def test_a_write_to_a_standby_is_a_503_that_says_why(shift):
    connection.cursor().execute("SET LOCAL transaction_read_only = on")
    answer = shift.post("trains/", {"name": "CPR 9"})
    assert (answer.status, "read-only" in answer["detail"]) == (503, True)
