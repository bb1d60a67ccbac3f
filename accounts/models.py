from django.db import models

from railroad.models import Employee


class Link(models.Model):
    """A one-time link that sets a person's password or, with no person, creates the first supervisor."""

    digest = models.CharField(max_length=64, unique=True)  # Of its secret, which is not kept.
    employee = models.OneToOneField(Employee, models.PROTECT, null=True, related_name="link")
    expires_at = models.DateTimeField()
