from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from tests.transfer.steps import accept, keeper, offer


def test_no_authority_slips_in_behind_an_accepted_list(transactional_db, shift):
    transfer, start = offer(shift).ok, Barrier(2)

    def together(request):
        try:
            start.wait()
            return request().status
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        statuses = list(
            pool.map(together, [lambda: accept(shift, transfer), lambda: shift.work("amy", "MP 3", "MP 5")])
        )
    assert (statuses, keeper(shift)) in [([200, 403], "dean"), ([409, 201], "dora")]
