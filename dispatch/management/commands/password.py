import sys
from getpass import getpass
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts import services
from railroad import selectors


class Command(BaseCommand):
    help = "Set a person's password and sign them out everywhere. It is asked for, or read from standard input."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")

    def handle(self, *, username: str, **options: Any) -> None:
        employee = selectors.employee(username)
        try:
            password = _ask(employee.name) if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
            password.encode()
        except EOFError:
            raise CommandError("No password was given.") from None
        except UnicodeError:
            raise CommandError("The password is not UTF-8 text.") from None
        services.set_password(employee=employee, password=password, actor=None)
        self.stdout.write(f"The password of {employee.username} is set.")


def _ask(name: str) -> str:
    password = getpass(f"New password for {name}: ")
    if password != getpass("Again: "):
        raise CommandError("The two passwords differ.")
    return password
