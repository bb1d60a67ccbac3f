"""Each entry's hash covers the digest of its content and the hash before it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC
from typing import Any

from audit import places, verifier
from audit.models import Entry, Head
from audit.verifier import KeptHead
from rulebook.errors import BadInput

_BATCH = 2000


def digest(entry: Entry, previous_hash: str) -> str:
    return verifier.link(previous_hash, verifier.content_digest(_as_hashed(vars(entry))))


def _as_hashed(row: Mapping[str, Any]) -> dict[str, Any]:
    return {**row, "at": row["at"].astimezone(UTC).isoformat(), "salt": row["salt"].hex}


def links(*, after: int, through: int, also: Iterable[str] = ()) -> Iterator[dict[str, Any]]:
    """Entries as they are hashed, each with its stored hash. Read in batches by key, so memory stays flat."""
    rows = Entry.objects.filter(sequence__lte=through).order_by("sequence").values(*verifier.FIELDS, "hash", *also)
    while batch := list(rows.filter(sequence__gt=after)[:_BATCH]):
        yield from map(_as_hashed, batch)
        after = batch[-1]["sequence"]


def read_heads(text: str) -> list[KeptHead]:
    """One head to a line. Anything after a # is a remark."""
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    try:
        return [verifier.kept_head(line) for line in lines if line]
    except ValueError as error:
        raise BadInput("heads", str(error)) from None


@dataclass(frozen=True)
class Verdict:
    """The journal is whole up to `entries`, whose hash is `hash`."""

    entries: int
    hash: str
    fault: str = ""

    @property
    def whole(self) -> bool:
        return not self.fault

    @property
    def head(self) -> str:
        """What to keep elsewhere. A broken or empty journal has nothing worth keeping."""
        return str(KeptHead(self.entries, self.hash)) if self.entries and self.whole else ""


def verify(against: Iterable[KeptHead] = ()) -> Verdict:
    """Walk the journal and name the first fault. Only heads kept elsewhere can show a tail cut off or rebuilt."""
    kept = defaultdict(set)
    for each in against:
        kept[each.sequence].add(each.hash)
    newest = Entry.objects.order_by("-sequence").values_list("sequence", flat=True).first() or 0
    # The head is read second: an entry committed between the two reads can only put the head ahead.
    head = Head.objects.first() or Head()
    count, previous, vouched = 0, "", 0
    if Entry.objects.filter(sequence__lt=1).exists():
        return Verdict(0, "", "An entry has been put in before entry 1.")
    for entry in links(after=0, through=head.sequence, also=["places"]):
        if entry["sequence"] != count + 1:
            break
        if entry["hash"] != verifier.link(previous, verifier.content_digest(entry)):
            return Verdict(count, previous, f"Entry {count + 1} has been altered.")
        # The database works out the other columns that are searched. This one could be changed to hide an entry.
        if not places.agree(entry["places"], entry["data"]):
            return Verdict(count, previous, f"Entry {count + 1} has been altered: it is filed under other mileposts.")
        if count + 1 in kept:
            if kept[count + 1] != {entry["hash"]}:
                fault = f"Entry {count + 1} does not match the head kept for it. The chain has been rebuilt"
                return Verdict(count, previous, f"{fault} from an entry between {vouched + 1} and {count + 1}.")
            vouched = count + 1
        count, previous = count + 1, entry["hash"]
    if count < head.sequence:
        return Verdict(count, previous, f"Entry {count + 1} is missing.")
    if previous != head.hash or newest > head.sequence:
        return Verdict(count, previous, f"The journal does not end at entry {head.sequence} as its head says.")
    if count < max(kept, default=0):
        fault = f"Entry {count + 1} is missing. The journal has been cut off: a head was kept at entry {max(kept)}."
        return Verdict(count, previous, fault)
    return Verdict(count, previous)
