"""Room on the disk that holds the embedded database. Another PostgreSQL server's disk cannot be seen from here."""

import shutil

from django.conf import settings

OK, LOW, UNKNOWN = "ok", "low", "unknown"


def free_bytes() -> int | None:
    try:
        return shutil.disk_usage(settings.DATABASE_FOLDER).free if settings.DATABASE_FOLDER else None
    except OSError:
        return None


def state() -> str:
    free = free_bytes()
    return UNKNOWN if free is None else LOW if free < settings.LOW_DISK_MB * 2**20 else OK
