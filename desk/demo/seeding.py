from datetime import timedelta
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.db import transaction

from accounts.demo import DEMO_PASSWORD
from desk.demo import clock, morning, past
from imports.services import import_territory
from railroad.models import Employee, Railroad


@transaction.atomic
def seed() -> None:
    with clock.set_back(timedelta(days=past.NIGHTS + 2)) as earlier:
        import_territory(path=Path(__file__).with_name("territory"))
        Railroad.objects.update(is_demo=True, require_second_factor=False)
        Employee.objects.update(password=make_password(DEMO_PASSWORD))
        past.work(earlier)
        shift = morning.begin(earlier)
    morning.work(shift)
