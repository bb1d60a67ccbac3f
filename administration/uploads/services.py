from collections.abc import Sequence
from math import ceil
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from administration import disk
from administration.models import PART_BYTES, Part, Upload
from audit import clock
from imports import limits
from imports.files import sources
from imports.fra import reading
from railroad.models import Employee
from rulebook.errors import BadInput

MOST_FILES = 30
_COPIES = 3  # In its table, in the write-ahead log, and in the worker's temporary folder.
State = Upload.State


def own(user: Employee) -> QuerySet[Upload]:
    """Nobody saves another's upload: the journal names the person who looked at it."""
    return Upload.objects.filter(uploaded_by=user)


@transaction.atomic
def begin(*, actor: Employee, kind: str, files: Sequence[dict[str, Any]]) -> Upload:
    """Sizes are stated first, so that a file past the limit is refused before any of it is sent."""
    if kind == Upload.Kind.INVENTORY and len(files) > 1:
        raise BadInput("files", "Choose one inventory file.")
    for file in files:
        _check_file(kind, **file)
    if (free := disk.free_bytes()) is not None and _COPIES * sum(file["size"] for file in files) > free:
        raise BadInput("files", "This could fill the server's disk, and then nothing could be issued. Make room first.")
    own(actor).exclude(state=State.SAVING).delete()
    return Upload.objects.create(kind=kind, files=files, uploaded_by=actor, uploaded_at=clock.now())


def _check_file(kind: str, name: str, size: int) -> None:
    if "/" in name or len(name.encode()) > 255:
        raise BadInput("files", "A file's name may have no slash, and up to 255 bytes.")
    if not name.lower().endswith(sources.SUFFIXES):
        raise BadInput("files", f"{name} is not a CSV file or an xlsx workbook. Unpack it, or save it as one of those.")
    most = reading.most_bytes(name) if kind == Upload.Kind.INVENTORY else limits.FILE_BYTES
    if size > most:
        raise BadInput("files", f"{name} is larger than {most // limits.MEGABYTE:,} MB, which is the limit.")


@transaction.atomic
def add_part(*, actor: Employee, upload_id: int, file: int, number: int, content: bytes) -> Upload:
    """A part that is sent again replaces itself."""
    upload = _locked(actor, upload_id, State.RECEIVING)
    left = upload.files[file]["size"] - number * PART_BYTES if file < len(upload.files) else 0
    if left <= 0 or len(content) != min(left, PART_BYTES):
        raise BadInput("", "This part does not fit the sizes that were stated. The file may have changed meanwhile.")
    part = Part(upload=upload, file=file, number=number, content=content)
    Part.objects.bulk_create(
        [part], update_conflicts=True, unique_fields=["upload", "file", "number"], update_fields=["content"]
    )
    return upload


@transaction.atomic
def ask_to_check(*, actor: Employee, upload_id: int, options: dict[str, Any]) -> Upload:
    upload = _locked(actor, upload_id, State.RECEIVING, State.REFUSED, State.READY)
    if upload.parts.count() != sum(ceil(file["size"] / PART_BYTES) for file in upload.files):
        raise BadInput("", "Not all of it has arrived. Upload it again.")
    upload.options, upload.preview = options, None
    return _queue(upload, State.CHECKING)


@transaction.atomic
def ask_to_save(*, actor: Employee, upload_id: int) -> Upload:
    return _queue(_locked(actor, upload_id, State.READY), State.SAVING)


@transaction.atomic
def discard(*, actor: Employee, upload_id: int) -> Upload:
    upload = _locked(actor, upload_id, State.RECEIVING, State.CHECKING, State.REFUSED, State.READY)
    own(actor).filter(id=upload_id).delete()
    return upload


def _locked(actor: Employee, upload_id: int, *states: str) -> Upload:
    upload = own(actor).select_for_update(no_key=True).get(id=upload_id)
    if upload.state not in states:
        raise BadInput("", f"That cannot be done, since this upload is {upload.state}.")
    return upload


def _queue(upload: Upload, state: str) -> Upload:
    upload.state, upload.attempts, upload.doing, upload.percent = state, 0, "", None
    upload.save()
    return upload
