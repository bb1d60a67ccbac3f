from typing import Any

from django.core.management.base import BaseCommand

from desk import printout
from railroad import selectors


class Command(BaseCommand):
    help = "Print everything in effect as plain text, one page for each desk."

    def handle(self, *args: Any, **options: Any) -> None:
        railroad = selectors.settings()
        headings = [each for each in (railroad.name, railroad.stamp) if each]
        desks = selectors.desks_with_track()
        pages = [printout.plain_text(printout.of(desk), headings=headings) for desk in desks]
        self.stdout.write("\f".join(pages) or "There is no territory yet.")
