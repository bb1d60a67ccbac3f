import json

from django.db import OperationalError, connection

from dispatch.health import healthz


def test_healthz_is_503_while_the_database_fails(db, rf):
    def fail(*_):
        raise OperationalError

    with connection.execute_wrapper(fail):
        response = healthz(rf.get("/healthz"))
    assert (response.status_code, json.loads(response.content)) == (503, {"ready": False, "database": "down"})
