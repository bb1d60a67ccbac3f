"""An incident bundle as a zip file, written as it is sent. Python can run it, and it then checks itself."""

import inspect
import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from audit import chain, verifier
from audit.models import Entry
from oversight.models import Bundle

_LINES_TO_A_CHUNK = 2000
_ABOUT = """{summary}

timeline.txt   The entries about this stretch and window, as sentences.
chain.jsonl    The same entries with all their data, which includes the wording of each authority. Every other entry
               from the first of them to the export is there as a digest alone, so that the hash chain can be followed.
__main__.py    The check.

{check}"""


class _Outflow(io.RawIOBase):
    def __init__(self) -> None:
        self.written: list[bytes] = []

    def write(self, data: Any) -> int:
        self.written.append(bytes(data))
        return len(data)

    def drained(self) -> bytes:
        written, self.written = self.written, []
        return b"".join(written)


def chunks(bundle: Bundle) -> Iterator[bytes]:
    shown, outflow = [*bundle.chosen, bundle.pk], _Outflow()
    files: dict[str, Iterable[bytes]] = {
        "README.txt": [_ABOUT.format(summary=bundle.entry.summary, check=verifier.__doc__).encode()],
        "timeline.txt": _timeline(shown, bundle.entry.data["utc_offset_minutes"]),
        "chain.jsonl": (json.dumps(line).encode() + b"\n" for line in _chain(shown)),
        "__main__.py": [inspect.getsource(verifier).encode()],
    }
    with zipfile.ZipFile(outflow, "w") as archive:
        for name, lines in files.items():
            member = zipfile.ZipInfo(name, bundle.entry.at.timetuple()[:6])
            member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(member, "w") as file:
                for count, line in enumerate(lines, 1):
                    file.write(line)
                    if count % _LINES_TO_A_CHUNK == 0:
                        yield outflow.drained()
    yield outflow.drained()


def _timeline(shown: list[int], utc_offset_minutes: int) -> Iterator[bytes]:
    for start in range(0, len(shown), _LINES_TO_A_CHUNK):
        batch = Entry.objects.filter(sequence__in=shown[start : start + _LINES_TO_A_CHUNK]).order_by("sequence")
        for entry in batch.values("sequence", "at", "actor_name", "summary"):
            yield verifier.timeline_line({**entry, "at": entry["at"].isoformat()}, utc_offset_minutes)


def _chain(shown: list[int]) -> Iterator[object]:
    after, wanted = shown[0] - 1, set(shown)
    yield {"after": after, "hash": Entry.objects.filter(sequence=after).values_list("hash", flat=True).first() or ""}
    for entry in chain.links(after=after, through=shown[-1]):
        yield entry if entry["sequence"] in wanted else verifier.content_digest(entry)
