from datetime import timedelta
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from dispatch import credentials
from railroad import selectors

MOST_DAYS = 3650


class Command(BaseCommand):
    help = "Print a new API token for each person, one a line. If any name is wrong, none is made."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("usernames", nargs="+", metavar="USERNAME")
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--days", type=int, metavar="N", help="Expire after N days. The default is never.")
        choice.add_argument("--revoke", action="store_true", help="Revoke all their tokens instead.")

    def handle(self, *, usernames: list[str], days: int | None, revoke: bool, **options: Any) -> None:
        if days is not None and not 1 <= days <= MOST_DAYS:
            raise CommandError(f"--days must be from 1 to {MOST_DAYS}.")
        employees = [selectors.employee(username) for username in usernames]
        if revoke:
            for employee, count in zip(employees, credentials.revoke_tokens(employees=employees), strict=True):
                self.stdout.write(f"{employee.username}: {count} revoked")
        else:
            for token in credentials.issue_tokens(employees=employees, lifetime=timedelta(days) if days else None):
                self.stdout.write(token)
