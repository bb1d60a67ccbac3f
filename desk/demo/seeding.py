from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.db import transaction

from desk.demo import morning
from imports.services import import_territory
from railroad.models import Employee, Railroad
from railroad.views import DEMO_PASSWORD


@transaction.atomic
def seed() -> None:
    import_territory(path=Path(__file__).with_name("territory"))
    Railroad.objects.update(is_demo=True)
    Employee.objects.update(password=make_password(DEMO_PASSWORD))
    morning.work()
