from typing import Any

from django.core.management.base import BaseCommand, CommandError

from accounts.demo import DEMO_PASSWORD, DEMO_SIGN_INS
from desk.demo import seeding
from railroad import selectors
from railroad.models import Employee, Subdivision


class Command(BaseCommand):
    help = "Fill an empty database with the demonstration railroad, and print its sign-ins."

    def handle(self, *args: Any, **options: Any) -> None:
        if not selectors.settings().is_demo:
            if Subdivision.objects.exists() or Employee.objects.exists():
                raise CommandError("This database holds a real railroad, so the demonstration cannot run on it.")
            seeding.seed()
        self.stdout.write("A demonstration, not for operating use.")
        self.stdout.write(f"Sign in as {', '.join(DEMO_SIGN_INS)}. The password for each is {DEMO_PASSWORD}")
