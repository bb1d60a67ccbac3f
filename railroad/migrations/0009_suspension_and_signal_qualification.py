from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def qualify_the_maintainers(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Until now a maintainer was anyone with this word in their craft."""
    apps.get_model("railroad", "Employee").objects.filter(craft__icontains="signal").update(signal_qualified=True)


class Migration(migrations.Migration):
    dependencies = [("railroad", "0008_handled_switches_setting")]

    operations = [
        migrations.AddField("employee", "suspended_at", models.DateTimeField(blank=True, null=True)),
        migrations.AddField("employee", "suspension_reason", models.TextField(blank=True)),
        migrations.AddField("employee", "times_signed_out", models.PositiveIntegerField(default=0)),
        migrations.AddField("employee", "signal_qualified", models.BooleanField(default=False)),
        migrations.AddField("employee", "signal_qualified_until", models.DateField(blank=True, null=True)),
        migrations.RunPython(qualify_the_maintainers, migrations.RunPython.noop),
    ]
