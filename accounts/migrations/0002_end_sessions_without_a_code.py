from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F


def sign_out_those_who_owe_a_code(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """A session that began with a password alone used to outlast the need for a code."""
    began = apps.get_model("audit", "Entry").objects.filter(event="sign_in.succeeded")
    alone = began.filter(summary__endswith=" signed in with a password alone.").values("actor")
    people = apps.get_model("railroad", "Employee").objects.filter(username__in=alone)
    if apps.get_model("railroad", "Railroad").objects.filter(require_second_factor=False).exists():
        people = people.filter(id__in=apps.get_model("otp_totp", "TOTPDevice").objects.values("user"))
    people.update(times_signed_out=F("times_signed_out") + 1)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("audit", "0001_initial"),
        ("otp_totp", "0001_initial"),
        ("railroad", "0009_suspension_and_signal_qualification"),
    ]

    operations = [migrations.RunPython(sign_out_those_who_owe_a_code, migrations.RunPython.noop)]
