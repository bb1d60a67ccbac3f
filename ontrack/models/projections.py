from django.db import models

from railroad.models import Holder, Subdivision


class Projection(models.Model):
    """A train that the dispatcher expects to run. It is a line of the train activity report and holds nothing."""

    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    train = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    route = models.TextField()
    expected_at = models.DateTimeField(db_index=True)
    withdrawn_at = models.DateTimeField(null=True)
