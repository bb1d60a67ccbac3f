from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="OpenStream",
            fields=[
                ("name", models.CharField(max_length=32, primary_key=True, serialize=False)),
                ("employee_id", models.BigIntegerField(db_index=True)),
                ("credential", models.CharField(max_length=64)),
                ("opened_at", models.DateTimeField()),
                ("seen_at", models.DateTimeField()),
            ],
        ),
        migrations.RunSQL("ALTER TABLE dispatch_openstream SET UNLOGGED", migrations.RunSQL.noop),
    ]
