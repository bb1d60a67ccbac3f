"""`clearpoint restore`: all of a backup into an empty data folder, or none of it."""

import os
import shutil
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django

from dispatch import manage, signals
from dispatch.backup import archive, dumps
from dispatch.connections import Connection
from dispatch.embedded import postgres, processes
from dispatch.embedded.folder import DataFolder, Use, sync_folder
from dispatch.embedded.services import Services
from dispatch.errors import Failure

_NOT_DATA = {"run", "logs", "backups", "demo", "training", "timelines", "lost+found"}
_ANY_TABLE = "SELECT 1 FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema') LIMIT 1"


def restore(file: Path, *, use: Use, key_file: Path | None = None) -> None:
    services = Services(DataFolder.chosen(use))
    with archive.read(file, key_file=key_file) as backup:
        _check_empty(services.folder, backup)
        _check_fit(backup, use=use)
        os.environ["CLEARPOINT_SECRET_KEY"] = backup.secret_key
        services.export()
        django.setup()
        if unknown := manage.unknown_migrations(backup.manifest.migrations):
            raise Failure(f"This backup is from a newer Clearpoint: it has {unknown[0]}. Upgrade, then restore it.")
        with services.alone():
            _check_empty(services.folder, backup)  # Again, now that nothing else can start on it.
            if services.own_database:
                _into_embedded(services.folder, backup)
            else:
                with services.folder.keeping_key(backup.secret_key):
                    services.check_database()
                    _load(services.database_url, backup)
    print(f"Restored the records as of {backup.manifest.taken_at}.")
    print("Whatever was issued after that is missing. Ask every crew what they hold before issuing anything.")
    print("Access is as it was then too. Repeat any suspension, deactivation or new password since.")
    manage.run_as("verify-audit", "verify_audit", [], use=use)


def _check_empty(folder: DataFolder, backup: archive.Backup) -> None:
    found = {path.name for path in folder.path.iterdir()} - _NOT_DATA if folder.path.is_dir() else set()
    if folder.key_file.name in found and folder.key_file.read_text().strip() == backup.secret_key:
        found.remove(folder.key_file.name)  # All that a restore cut short by a power failure can leave.
    if found:
        raise Failure(
            f"{folder.path} is not empty: it has {min(found)}. Restore only into an empty data folder; "
            "move this one aside, or set CLEARPOINT_DATA to a new one."
        )


def _check_fit(backup: archive.Backup, *, use: Use) -> None:
    if (kept := Use(backup.manifest.use)) != use:
        what = {Use.OPERATING: "a real railroad", Use.DEMO: "the demo", Use.TRAINING: "training data"}[kept]
        raise Failure(f"This is a backup of {what}. Restore it {f'with --{kept}' if kept else f'without --{use}'}.")
    if (os.environ.get("CLEARPOINT_SECRET_KEY") or backup.secret_key) != backup.secret_key:
        raise Failure(
            "CLEARPOINT_SECRET_KEY is not the key that this data was kept with. "
            f"Unset it, or set it to what `unzip -p FILE {archive.KEY}` prints."
        )


def _into_embedded(folder: DataFolder, backup: archive.Backup) -> None:
    """Built aside and then moved in, so that no interruption leaves an empty railroad that could be served."""
    with _scratch(DataFolder(folder.run / "restoring")) as draft:
        postgres.start(draft)
        _load(postgres.url(draft), backup)
        postgres.stop(draft)
        with signals.deferred(), folder.keeping_key(backup.secret_key):
            (draft.path / postgres.NAME).rename(folder.path / postgres.NAME)
        sync_folder(folder.path)


@contextmanager
def _scratch(draft: DataFolder) -> Iterator[DataFolder]:
    def discard() -> None:
        processes.stop(draft, [postgres.NAME], how=signal.SIGQUIT)
        draft.unlink()
        shutil.rmtree(draft.path / postgres.NAME, ignore_errors=True)  # Its log stays, to explain a failure.

    discard()  # What a killed restore left.
    try:
        draft.create()
        draft.link()
        yield draft
    finally:
        with signals.deferred():
            discard()


def _load(url: str, backup: archive.Backup) -> None:
    with Connection.connect(url, connect_timeout=10) as database:
        major, url = dumps.major_version(database), dumps.url_of(database, url)
        if database.execute(_ANY_TABLE).fetchone():
            raise Failure("The database in DATABASE_URL is not empty. Restore only into a new one.")
    if backup.manifest.postgres > major:
        raise Failure(f"This backup is from PostgreSQL {backup.manifest.postgres}, and cannot go back to {major}.")
    dumps.load(url, backup.dump, major=major)
