import os
import warnings

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
# It warns of pickled tasks, which are never accepted here, and advises an option that `serve` does not have.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

app = Celery("clearpoint")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
