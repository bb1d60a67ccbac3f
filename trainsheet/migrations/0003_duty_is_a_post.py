import pgtrigger.migrations
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("trainsheet", "0002_join_the_crew_lists")]

    operations = [
        pgtrigger.migrations.RemoveTrigger(model_name="duty", name="never_deleted"),
        migrations.DeleteModel(name="Duty"),
        migrations.CreateModel(
            name="Duty",
            fields=[],
            options={"proxy": True, "indexes": [], "constraints": []},
            bases=("railroad.crewpost",),
        ),
    ]
