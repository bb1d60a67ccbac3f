from typing import Any

from django.core.management.base import BaseCommand, CommandError

from audit import chain


class Command(BaseCommand):
    help = "Check every journal entry against the hash chain. Exits 0 only when the chain is whole."

    def handle(self, **options: Any) -> None:
        verdict = chain.verify()
        if verdict.fault:
            raise CommandError(f"The journal is broken. {verdict.fault}")
        entries = "1 entry" if verdict.entries == 1 else f"{verdict.entries} entries"
        self.stdout.write(f"The journal is whole: {entries}, head hash {verdict.hash or 'none'}.")
