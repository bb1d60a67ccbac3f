"""Each entry's hash covers its content and the hash before it."""

import hashlib
import json
from dataclasses import dataclass
from datetime import UTC

from audit.models import Entry, Head


def digest(entry: Entry, previous_hash: str) -> str:
    content = [
        previous_hash,
        entry.sequence,
        entry.at.astimezone(UTC).isoformat(),
        entry.actor,
        entry.actor_name,
        entry.event,
        entry.summary,
        entry.subject,
        entry.holder,
        entry.subdivisions,
        entry.data,
    ]
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


@dataclass(frozen=True)
class Verdict:
    entries: int
    hash: str
    fault: str = ""


def verify() -> Verdict:
    """Walk the journal up to its head, in flat memory, and name the first fault."""
    newest = Entry.objects.order_by("-sequence").values_list("sequence", flat=True).first() or 0
    # The head is read second: an entry committed between the two reads can only put the head ahead.
    head = Head.objects.first() or Head()
    count, previous = 0, ""
    for entry in Entry.objects.filter(sequence__lte=head.sequence).order_by("sequence").iterator(2000):
        if entry.sequence != count + 1:
            break
        if entry.hash != digest(entry, previous):
            return Verdict(count, previous, f"Entry {entry.sequence} has been altered.")
        count, previous = entry.sequence, entry.hash
    if count < head.sequence:
        return Verdict(count, previous, f"Entry {count + 1} is missing.")
    if previous != head.hash or newest > head.sequence:
        return Verdict(count, previous, f"The journal does not end at entry {head.sequence} as its head says.")
    return Verdict(count, previous)
