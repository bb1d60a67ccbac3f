from typing import Any

from django.core.management.base import BaseCommand

from desk import printout
from railroad import selectors
from railroad.models import Desk


class Command(BaseCommand):
    help = "Print everything in effect as plain text, one page for each desk."

    def handle(self, *args: Any, **options: Any) -> None:
        railroad = selectors.settings()
        headings = [each for each in (railroad.name, railroad.stamp) if each]
        desks = Desk.objects.filter(subdivisions__isnull=False).distinct().order_by("id")
        pages = [printout.plain_text(printout.of(desk), headings=headings) for desk in desks]
        self.stdout.write("\f".join(pages) or "There is no territory yet.")
