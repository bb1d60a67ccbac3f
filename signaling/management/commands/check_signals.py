from collections import Counter
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from rulebook.errors import BadInput
from rulebook.signals.findings import Outcome
from signaling import equipment


class Command(BaseCommand):
    help = "Review the signal layout against 49 CFR 236.14, 236.23, 236.24 and 236.51. Exits 1 if anything fails."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--subdivision", default="", metavar="NAME", help="review only this one")
        parser.add_argument("--all", action="store_true", dest="everything", help="also list what passed")
        parser.add_argument("--strict", action="store_true", help="also exit 1 if anything is due or not checked")

    def handle(self, *, subdivision: str, everything: bool, strict: bool, **options: Any) -> None:
        try:
            findings = equipment.review(subdivision)
        except BadInput as error:
            raise CommandError(error.detail) from None
        for each in findings:
            if everything or each.outcome != Outcome.PASSED:
                subject = ", ".join(filter(None, (each.subdivision, each.subject)))
                self.stdout.write(f"{each.outcome.label.upper():<12} {each.section:<13} {subject}: {each.detail}")
        counts = Counter(each.outcome for each in findings)
        summary = ", ".join(f"{counts[outcome]} {outcome.label}" for outcome in Outcome) + "."
        self.stdout.write(summary)
        if counts[Outcome.FAILED]:
            raise CommandError("The layout on file does not meet part 236.")
        if strict and counts[Outcome.DUE] + counts[Outcome.NOT_CHECKED]:
            raise CommandError("The review is not complete.")
