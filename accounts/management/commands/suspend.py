from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rest_framework.exceptions import ValidationError

from accounts import suspension
from accounts.api import Grounds
from gateway import queries
from railroad import selectors


class Command(BaseCommand):
    help = "End a person's access at once. Any track that they hold stays held, and the desk is told."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")
        parser.add_argument("--reason", required=True, help="For the journal.")
        parser.add_argument("--lift", action="store_true", help="Lift their suspension instead.")

    def handle(self, *, username: str, reason: str, lift: bool, **options: Any) -> None:
        employee, change = selectors.employee(username), suspension.reinstate if lift else suspension.suspend
        try:
            grounds = queries.valid(Grounds, {"reason": reason})
        except ValidationError:
            raise CommandError("Give a reason, as plain text of at most 300 characters.") from None
        change(employee_id=employee.id, actor=None, **grounds)
        self.stdout.write(f"{employee.username} is {'not ' if lift else ''}suspended.")
