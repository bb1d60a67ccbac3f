"""Check a Clearpoint incident bundle. This file needs Python 3.9 or later and nothing else.

    python3 BUNDLE.zip [--head SEQUENCE:HASH]
    python3 verifier.py BUNDLE.zip [--head SEQUENCE:HASH]

It proves that the entries shown and the digests of those withheld form one unbroken chain, which ends at the entry
that recorded the export; that the entries shown are the ones chosen at that export; and that timeline.txt says what
they say. Given a head that was kept elsewhere, it proves that every entry up to that head is as it was then.

Without such a head it cannot tell the real journal from one rebuilt whole. It never proves that an entry was true,
or that a withheld entry had nothing to do with the incident. Whoever could alter a bundle could also alter the copy
of this file inside it, so in a dispute run your own copy.
"""

import argparse
import hashlib
import json
import re
import sys
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any, NamedTuple

# What an entry's hash covers. The salt keeps a withheld entry from being guessed from its digest.
FIELDS = (
    "sequence",
    "at",
    "actor",
    "actor_name",
    "event",
    "summary",
    "subject",
    "holder",
    "subdivisions",
    "data",
    "salt",
)
EXPORTED = "bundle.exported"


class Broken(Exception):
    pass


class KeptHead(NamedTuple):
    """The sequence and hash of one entry, written down away from the database."""

    sequence: int
    hash: str

    def __str__(self) -> str:
        return f"{self.sequence}:{self.hash}"


def kept_head(text: str) -> KeptHead:
    match = re.fullmatch(r"([1-9][0-9]{0,17}):([0-9a-f]{64})", text.strip().lower())
    if not match:
        raise ValueError("A chain head is an entry's number, a colon and its 64-character hash.")
    return KeptHead(int(match[1]), match[2])


def fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def content_digest(entry: Mapping[str, Any]) -> str:
    return fingerprint([entry[field] for field in FIELDS])


def link(previous_hash: str, digest: str) -> str:
    return hashlib.sha256(f"{previous_hash}:{digest}".encode()).hexdigest()


def timeline_line(entry: Mapping[str, Any], utc_offset_minutes: int) -> bytes:
    at = datetime.fromisoformat(entry["at"]).astimezone(timezone(timedelta(minutes=utc_offset_minutes)))
    return (
        f"{at.isoformat(' ')}  #{entry['sequence']}  [{entry['actor_name'] or 'system'}]  {entry['summary']}\n".encode()
    )


def check(bundle: zipfile.ZipFile, heads: Iterable[KeptHead] = ()) -> str:
    """Raise Broken, or say what was proved."""
    kept, shown, last = sorted(heads), [], None
    with bundle.open("chain.jsonl") as lines:
        start = json.loads(next(lines))
        sequence, running = start["after"], start["hash"]
        for line in lines:
            last, sequence = json.loads(line), sequence + 1
            running = link(running, last if isinstance(last, str) else content_digest(last))
            if not isinstance(last, str):
                if (last["sequence"], last["hash"]) != (sequence, running):
                    raise Broken(f"Entry {last['sequence']}, or a withheld one before it, is altered or missing.")
                shown.append(last)
            if any(head.sequence == sequence and head.hash != running for head in kept):
                raise Broken(f"The chain does not match the head kept at entry {sequence}.")
    if not isinstance(last, dict) or last["event"] != EXPORTED:
        raise Broken("The bundle is cut off: it does not end with the record of its export.")
    if last["data"]["chosen"] != fingerprint([entry["sequence"] for entry in shown[:-1]]):
        raise Broken("The entries shown are not the ones that were exported.")
    offset = last["data"]["utc_offset_minutes"]
    if bundle.read("timeline.txt") != b"".join(timeline_line(entry, offset) for entry in shown):
        raise Broken("timeline.txt does not say what the entries say.")
    if outside := [head.sequence for head in kept if not start["after"] < head.sequence <= sequence]:
        raise Broken(f"Head {outside[0]} cannot be checked: this bundle runs from {start['after'] + 1} to {sequence}.")
    vouched = (
        f"Entries up to {kept[-1].sequence} match the head that you gave."
        if kept
        else "No head was given, so this shows only that the bundle agrees with itself."
    )
    withheld = sequence - start["after"] - len(shown)
    return (
        f"{last['summary']}\nThe bundle is whole: {len(shown)} entries shown and {withheld} withheld.\n"
        f"It ends at {KeptHead(sequence, running)}\n{vouched}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bundle", nargs="?", default=Path(__file__).parent, help="default: the one this file is in")
    parser.add_argument("--head", type=kept_head, action="append", default=[], metavar="SEQUENCE:HASH")
    options = parser.parse_args()
    try:
        with zipfile.ZipFile(options.bundle) as bundle:
            print(check(bundle, options.head))
    except Broken as fault:
        print(f"Not verified. {fault}", file=sys.stderr)
        return 1
    except (OSError, zipfile.BadZipFile, zlib.error, ValueError, LookupError, TypeError, StopIteration) as error:
        print(f"Not verified. This cannot be read as a bundle: {error!r}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
