"""`clearpoint backup`. It never migrates, so it can copy a database of any release before an upgrade."""

import os
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import psycopg

from dispatch.backup import archive, dumps
from dispatch.embedded import postgres
from dispatch.embedded.folder import DataFolder, Use
from dispatch.embedded.services import Services
from dispatch.errors import Failure


def backup(file: Path, *, use: Use) -> None:
    file = file.resolve()
    archive.check_target(file)
    services = Services(DataFolder.chosen(use))
    folder = services.folder
    # A scheduled job with the wrong environment must fail, not copy a new, empty railroad or a new key every night.
    if services.own_database and not (folder.path / postgres.NAME).exists():
        raise Failure(f"There is no data in {folder.path} to back up.")
    if not (os.environ.get("CLEARPOINT_SECRET_KEY") or folder.key_file.exists()):
        raise Failure(f"A backup needs the server's key: set CLEARPOINT_SECRET_KEY, for {folder.key_file} is missing.")
    services.export()
    with services.database():
        try:
            manifest = _write(services.database_url, file, use=use)
        except psycopg.errors.UndefinedTable:
            raise Failure("The database holds no Clearpoint data to back up.") from None
    print(f"Backed up to {file}, as of {manifest.taken_at}. It holds the secret key: keep it private.")


def _write(url: str, file: Path, *, use: Use) -> archive.Manifest:
    with psycopg.connect(url) as database:
        # The manifest and the dump see one moment, while writes go on.
        database.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        [(snapshot, now)] = database.execute("SELECT pg_export_snapshot(), now()")
        applied = database.execute("SELECT app || '.' || name FROM django_migrations ORDER BY id")
        manifest = archive.Manifest(
            taken_at=datetime.astimezone(now, UTC).isoformat(timespec="seconds"),
            use=use,
            postgres=dumps.major_version(database),
            migrations=[name for (name,) in applied],
        )
        dump = partial(dumps.dump, url, major=manifest.postgres, snapshot=snapshot)
        archive.write(file, manifest, os.environ["CLEARPOINT_SECRET_KEY"], dump)
    return manifest
