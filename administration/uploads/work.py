"""What the worker does with an upload. The row is the job, so one that a dying worker drops is taken up again."""

import logging
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from django.db import OperationalError, connection, transaction
from django.db.models import F, QuerySet

from administration.models import Upload
from administration.uploads import previews
from administration.uploads.previews import Preview
from imports import services as territory
from imports.fra import services as inventory
from imports.problems import ImportRefused, Problem, Source
from imports.progress import Progress
from railroad.models import Employee

logger = logging.getLogger(__name__)
State = Upload.State
_LOCK = (7310, 0)
_MOST_ATTEMPTS = 3
_FAILED = "The server failed while reading this. Its log has the cause."


class _Overtaken(Exception):
    """Saving would do something other than what was shown."""


def work() -> None:
    """One upload at a time across every worker, so that uploads never take all the threads or all the memory."""
    waiting = Upload.objects.filter(state__in=Upload.WORKING).select_related("uploaded_by").order_by("id")
    with _only_worker() as alone:
        while alone and (upload := waiting.first()):
            _attempt(upload)


@contextmanager
def _only_worker() -> Iterator[bool]:
    with connection.cursor() as cursor:
        [(alone,)] = cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", _LOCK).fetchall()
        try:
            yield alone
        finally:
            if alone:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", _LOCK)


def _attempt(upload: Upload) -> None:
    row = Upload.objects.filter(id=upload.id, state=upload.state)  # Empty once it is discarded.
    failed = [Problem(Source(upload.files[0]["name"]), "", _FAILED)]
    try:
        if upload.attempts >= _MOST_ATTEMPTS:  # It may be what keeps killing the worker.
            raise ImportRefused(failed)
        row.update(attempts=F("attempts") + 1, doing="Opening the files")
        _check_and_save(upload, row)
    except ImportRefused as refusal:
        row.update(state=State.REFUSED, preview=previews.of_refusal(refusal.problems))
    except OperationalError:
        raise  # The database is away. The upload is still due when it is back.
    except Exception:
        logger.exception("Upload %s failed", upload.id)
        row.update(state=State.REFUSED, preview=previews.of_refusal(failed))


def _check_and_save(upload: Upload, row: QuerySet[Upload]) -> None:
    progress = Progress(lambda doing, percent: row.update(doing=doing, percent=percent), seconds=0.4)
    with tempfile.TemporaryDirectory() as folder:
        preview, save = _checked(upload, _written(upload, Path(folder), progress), progress)
    if upload.state == State.CHECKING:
        row.update(state=State.READY, preview=preview)
        return
    assert upload.preview
    try:
        if preview["fingerprint"] != upload.preview["fingerprint"]:
            raise _Overtaken
        row.update(doing="Saving", percent=None)
        with transaction.atomic():
            if save() != preview["fingerprint"]:
                raise _Overtaken
            row.update(state=State.SAVED)
            upload.parts.all().delete()
    except _Overtaken:
        row.update(state=State.READY, preview=preview | {"overtaken": True})


def _written(upload: Upload, folder: Path, progress: Progress) -> list[Path]:
    paths = []
    for index, file in enumerate(upload.files):
        (folder / str(index)).mkdir()
        paths.append(folder / str(index) / file["name"])
        parts = upload.parts.filter(file=index).order_by("number")
        with paths[-1].open("wb") as written:
            for part_id in parts.values_list("id", flat=True):
                written.writelines(parts.filter(id=part_id).values_list("content", flat=True))
                progress.tell(f"Opening {file['name']}", 100 * written.tell() // file["size"])
    return paths


def _checked(upload: Upload, paths: list[Path], progress: Progress) -> tuple[Preview, Callable[[], str]]:
    """The preview, and what saves it and returns the fingerprint of what was saved."""
    actor = upload.uploaded_by
    if not actor.has_access or actor.role != Employee.Role.SUPERVISOR:
        raise ImportRefused([Problem(Source(paths[0].name), "", f"{actor.name} is no longer a supervisor.")])
    if upload.kind == Upload.Kind.TERRITORY:
        files = territory.check(paths=paths, actor=actor, progress=progress)
        return previews.of_territory(files), partial(_save_territory, files, actor)
    options = dict(upload.options)
    aliases = [(each["theirs"], each["ours"]) for each in options.pop("subdivisions", [])]
    crossings = inventory.check(path=paths[0], aliases=aliases, progress=progress, **options)
    return previews.of_inventory(crossings), partial(_save_inventory, crossings, actor)


def _save_territory(checked: territory.Checked, actor: Employee) -> str:
    return previews.fingerprint(territory.save(checked=checked, actor=actor).tallies)


def _save_inventory(checked: inventory.Checked, actor: Employee) -> str:
    return previews.fingerprint([inventory.save(checked=checked, actor=actor).tally()])
