"""Fills an empty data folder, and prints everyone's token as JSON: `python -m benchmarks.seeding SIZE`."""

import json
import os
import sys

import django

from benchmarks import railway
from dispatch import manage, signals
from dispatch.embedded.folder import DataFolder, Use
from dispatch.embedded.services import Services

os.environ["DJANGO_SETTINGS_MODULE"] = "dispatch.settings"
signals.interrupt_on_stop()
size = railway.Size(**json.loads(sys.argv[1]))
services = Services(DataFolder.chosen(Use.OPERATING))
services.export()
django.setup()

from benchmarks.seeding.working import seed  # noqa: E402  Models cannot be imported before set-up.

with services.database(), manage.connected():
    manage.migrate()
    print(json.dumps(seed(size, railway.write_files(services.folder.path / "territory", size))))
