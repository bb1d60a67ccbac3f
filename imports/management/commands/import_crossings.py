from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from imports.fra.services import import_crossings
from imports.management.terminal import progress_of
from imports.problems import ImportRefused


def alias(text: str) -> tuple[str, str]:
    theirs, equals, ours = text.partition("=")
    if not (equals and ours.strip()):
        raise ArgumentTypeError('give the inventory\'s name and yours, as in "AGS SOUTH=Birmingham"')
    return theirs, ours


class Command(BaseCommand):
    help = "Load one railroad's open crossings at grade from the FRA inventory."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path, metavar="FILE")
        parser.add_argument("--railroad", default="", metavar="CODE", help="needed if the file holds more than one")
        parser.add_argument(
            "--subdivision",
            type=alias,
            action="append",
            default=[],
            metavar="THEIRS=YOURS",
            help="a subdivision that the inventory names differently; may be repeated",
        )
        parser.add_argument("--ignore-prefixes", action="store_true", help="place by miles where the prefix differs")
        parser.add_argument("--dry-run", action="store_true", help="check and show the changes, but save nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            outcome = import_crossings(
                path=options["path"],
                railroad=options["railroad"],
                aliases=options["subdivision"],
                ignore_prefixes=options["ignore_prefixes"],
                dry_run=options["dry_run"],
                progress=progress_of(self),
            )
        except ImportRefused as refusal:
            raise CommandError(f"{refusal} Nothing was saved.") from None
        self.stdout.write(str(outcome))
