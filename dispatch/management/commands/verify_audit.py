from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from audit import chain, clock
from audit.verifier import KeptHead
from rulebook.errors import BadInput

MOST_BYTES = 16 * 1024 * 1024


class Command(BaseCommand):
    help = "Check every journal entry against the hash chain. Exits 0 only when the chain is whole."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--against", type=Path, metavar="FILE", help="also check every head kept in this file")
        parser.add_argument("--save-head", type=Path, metavar="FILE", help="if whole, add the head to this file")

    def handle(self, *, against: Path | None, save_head: Path | None, **options: Any) -> None:
        kept = _heads_in(against) if against else []
        verdict = chain.verify(kept)
        if verdict.fault:
            raise CommandError(f"The journal is broken. {verdict.fault}")
        entries = "1 entry" if verdict.entries == 1 else f"{verdict.entries} entries"
        self.stdout.write(f"The journal is whole: {entries}, head hash {verdict.hash or 'none'}.")
        if kept:
            self.stdout.write(f"It matches every head in {against}, up to entry {max(kept).sequence}.")
        if save_head and verdict.head:
            try:
                with save_head.open("a+b") as file:
                    # The last line of a file edited by hand may not have been ended.
                    file.seek(max(file.tell() - 1, 0))
                    opening = "" if file.read() in (b"", b"\n") else "\n"
                    file.write(f"{opening}{verdict.head}  # {clock.now().isoformat()}\n".encode())
            except OSError as error:
                raise CommandError(f"The head was not saved to {save_head}: {error.strerror}.") from None
            self.stdout.write(f"Added the head to {save_head}.")


def _heads_in(path: Path) -> list[KeptHead]:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise CommandError(f"{path} is too large to be a file of heads.")
        heads = chain.read_heads(path.read_text(encoding="utf-8-sig", errors="replace"))
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from None
    except BadInput as error:
        raise CommandError(f"{path} is not a file of heads. {error}") from None
    if not heads:
        raise CommandError(f"{path} holds no head to check against.")
    return heads
