"""Keeps training data apart from the railroad's, and fills it with a copy of the territory and people."""

import os
import shutil
import sys
from pathlib import Path

from dispatch import parts
from dispatch.embedded import postgres
from dispatch.embedded.folder import DataFolder, Use
from dispatch.embedded.services import Services
from dispatch.errors import Failure

# Django and the models are imported where they are used: the supervisor calls `copy_railroad`, and does without them.


def mark() -> None:
    """Mark new training data as such for good, and never let either kind of data be taken for the other."""
    from django.conf import settings

    from audit.models import Entry
    from railroad import selectors
    from railroad.models import Railroad

    if selectors.settings().is_training == settings.TRAINING:
        return
    if not settings.TRAINING:
        raise Failure("This database holds training data. Use it with --training, from the data folder above it.")
    if Entry.objects.exists():
        raise Failure("The training folder holds records that were not made in training. Move it aside.")
    Railroad.objects.update_or_create(id=1, defaults={"is_training": True})


def copy_railroad(folder: DataFolder) -> None:
    """Before training first starts, and while the environment is still the railroad's, write out its files."""
    real = Services(DataFolder.chosen(Use.OPERATING))
    if (folder.path / postgres.NAME).exists() or (
        real.own_database and not (real.folder.path / postgres.NAME).exists()
    ):
        return
    folder.create()
    if parts.start_python(folder, "copy", ["dispatch.training", str(_copy(folder))]).wait():
        shutil.rmtree(_copy(folder), ignore_errors=True)
        raise Failure("The railroad's territory and people could not be copied for training.")


def fill(folder: DataFolder) -> None:
    """Load what `copy_railroad` wrote. It holds no password, code, token, channel or operating record."""
    from django.db import transaction

    from imports.services import import_territory
    from railroad.models import Railroad, Subdivision

    if _copy(folder).exists() and not Subdivision.objects.exists():
        with transaction.atomic():
            import_territory(path=_copy(folder))
            Railroad.objects.update(require_second_factor=False)
        print("Copied the railroad's territory, people and settings.")
    shutil.rmtree(_copy(folder), ignore_errors=True)


def _copy(folder: DataFolder) -> Path:
    return folder.run / "copy"


def _export(to: Path) -> None:
    """Unlike `export`, it never migrates: trying a new release in training must not upgrade the real data."""
    import django
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    from dispatch import manage

    services = Services(DataFolder.chosen(Use.OPERATING))
    services.export()
    django.setup()
    from imports.services import export_territory

    with services.database(), manage.connected():
        executor = MigrationExecutor(connection)
        if set(executor.loader.applied_migrations) == set(executor.loader.graph.nodes):
            export_territory(folder=to)
        else:
            print("The railroad's data is from another release, so training starts empty.", file=sys.stderr)


if __name__ == "__main__":
    from dispatch import cli

    os.environ["DJANGO_SETTINGS_MODULE"] = "dispatch.settings"
    sys.exit(cli.reporting(lambda: _export(Path(sys.argv[1]))))
