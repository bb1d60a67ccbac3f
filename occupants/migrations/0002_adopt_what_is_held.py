"""If any track is held, asks `occupants.upgrade` to take it in once every migration has run."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.utils import timezone


def ask(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    if apps.get_model("claims", "Piece").objects.filter(freed_at=None).exists():
        apps.get_model("notices", "Deadline").objects.create(
            kind="occupants.adopt", subject_id=0, due_at=timezone.now()
        )


class Migration(migrations.Migration):
    dependencies = [("occupants", "0001_initial")]

    operations = [migrations.RunPython(ask, migrations.RunPython.noop)]
