from django.db import models


class OpenStream(models.Model):
    """A live stream in any web process. The table is unlogged: it is no record, and a crash empties it."""

    name = models.CharField(primary_key=True, max_length=32)
    employee_id = models.BigIntegerField(db_index=True)
    credential = models.CharField(max_length=64)  # A digest of its session or token.
    opened_at = models.DateTimeField()
    seen_at = models.DateTimeField()
