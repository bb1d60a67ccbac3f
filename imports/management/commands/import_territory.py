from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from imports.management.terminal import progress_of
from imports.problems import ImportRefused
from imports.services import import_territory


class Command(BaseCommand):
    help = "Load territory, people and trains from a folder of CSV files, one of them, or an xlsx workbook."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path, metavar="PATH")
        parser.add_argument("--dry-run", action="store_true", help="check and show the changes, but save nothing")

    def handle(self, *args: Any, path: Path, dry_run: bool, **options: Any) -> None:
        try:
            summary = import_territory(path=Path(path), dry_run=dry_run, progress=progress_of(self))
        except ImportRefused as refusal:
            self.stderr.write(str(refusal))
            count = len(refusal.problems)
            raise CommandError(f"{count} problem{'' if count == 1 else 's'}. Nothing was saved.") from None
        self.stdout.write(str(summary))
