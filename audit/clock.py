from datetime import datetime

from django.utils import timezone


def now() -> datetime:
    """Records are kept to the second, so a time that the API shows is the time that is stored."""
    return timezone.now().replace(microsecond=0)
