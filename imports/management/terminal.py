from django.core.management.base import BaseCommand

from imports.problems import printable
from imports.progress import Progress


def progress_of(command: BaseCommand) -> Progress:
    """A line on standard error every two seconds, so a short import prints none."""

    def show(doing: str, percent: int | None) -> None:
        command.stderr.write(printable(doing if percent is None else f"{doing} ({percent}%)"), style_func=str)

    return Progress(show, seconds=2)
