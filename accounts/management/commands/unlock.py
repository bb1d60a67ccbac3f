from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from accounts import services
from railroad import selectors


class Command(BaseCommand):
    help = "Lift a person's lock-out, for when no supervisor can sign in to do it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")
        parser.add_argument("--reset-codes", metavar="REASON", help="Also remove their one-time and recovery codes.")

    def handle(self, *, username: str, reset_codes: str | None, **options: Any) -> None:
        employee = selectors.employee(username)
        services.unlock(employee=employee, actor=None)
        self.stdout.write(f"{employee.username} is not locked out.")
        if reset_codes:
            services.reset_second_factor(employee=employee, reason=reset_codes, actor=None)
            self.stdout.write("Their one-time codes are reset.")
