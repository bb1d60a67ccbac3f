from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection
from knox.models import AuthToken

from railroad import selectors
from railroad.services import save_employee
from tests.accounts.holdings import account, queue
from tests.field.conftest import Phone, browser_of


def together(*requests):
    start = Barrier(len(requests))

    def send(request):
        try:
            start.wait()
            return request()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(send, requests))


def test_two_supervisors_cannot_each_suspend_the_other(transactional_db, shift):
    save_employee(username="sue", name="Sue Shaw", initials="SH", role="supervisor")
    answers = together(lambda: account(shift, "sue", "suspend"), lambda: account(shift, "sam", "suspend", "sue"))
    assert (sorted(each.status for each in answers), selectors.supervisors().count()) == ([200, 403], 1)


def test_nothing_slips_past_a_suspension(transactional_db, shift):
    phone, browser = Phone("amy"), browser_of("amy")
    suspended, issued, _, synced = together(
        lambda: account(shift, "amy", "suspend"),
        lambda: shift.work("amy", "MP 3", "MP 5"),
        lambda: browser.post("/api/v1/devices/", {"name": "Another"}, "application/json"),
        lambda: phone.get("sync/", clock="2020-01-01T00:00:00Z"),
    )
    assert (suspended.status, synced.status in (200, 401), AuthToken.objects.count()) == (200, True, 0)
    assert (issued.status, len(queue(shift, "Suspended"))) in [(201, 1), (409, 0)]
