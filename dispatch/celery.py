import os
import warnings
from typing import Any

from celery import Celery, signals

from dispatch import logs

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
# It warns of pickled tasks, which are never accepted here, and advises an option that `serve` does not have.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

app = Celery("clearpoint")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def _keep_our_logging(**signal: Any) -> None:
    """Celery replaces the handlers of the settings with its own unless someone takes this signal."""
    logs.to_standard_error()
