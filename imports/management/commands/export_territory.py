from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from imports.services import export_territory


class Command(BaseCommand):
    help = "Write territory, people and trains as CSV files that can be imported again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            counts = export_territory(folder=Path(folder))
        except OSError as error:
            raise CommandError(f"Cannot write to {error.filename or folder}: {error.strerror}.") from None
        for file, count in counts.items():
            self.stdout.write(f"{file}: {count} row{'' if count == 1 else 's'}")
