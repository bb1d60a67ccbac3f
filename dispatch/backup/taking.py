"""`clearpoint backup`. It never migrates, so it can copy a database of any release before an upgrade."""

import os
import sys
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import psycopg

from dispatch.backup import archive, dumps, encryption
from dispatch.connections import Connection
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
            manifest = take(services.database_url, file, use=use)
        except psycopg.errors.UndefinedTable:
            raise Failure("The database holds no Clearpoint data to back up.") from None
        _record(services.database_url, file, manifest)
    care = "It is encrypted." if encryption.public_keys() else "It holds the secret key: keep it private."
    print(f"Backed up to {file}, as of {manifest.taken_at}. {care}")


def take(url: str, file: Path, *, use: Use) -> archive.Manifest:
    keys = encryption.public_keys()
    with Connection.connect(url, connect_timeout=10) as database:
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
        dump = partial(dumps.dump, dumps.url_of(database, url), major=manifest.postgres, snapshot=snapshot)
        archive.write(file, manifest, os.environ["CLEARPOINT_SECRET_KEY"], dump, keys=keys)
    return manifest


def _record(url: str, file: Path, manifest: archive.Manifest) -> None:
    """For supervisors to see. The backup is good whether or not this works."""
    row = [manifest.taken_at, os.fsencode(file).decode(errors="replace"), file.stat().st_size]
    try:
        with Connection.connect(url, connect_timeout=10) as database:
            database.execute(
                "INSERT INTO administration_backup (taken_at, file, size, finished_at) VALUES (%s, %s, %s, now())", row
            )
    except psycopg.errors.UndefinedTable:
        pass  # The data is of a release that kept no such record.
    except psycopg.Error as error:
        print(f"clearpoint: Supervisors will not see this backup: {str(error).splitlines()[0]}", file=sys.stderr)
