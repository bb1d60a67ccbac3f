from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.module_loading import autodiscover_modules


class OccupantsConfig(AppConfig):
    name = "occupants"

    def ready(self) -> None:
        from occupants import endings, telling
        from railroad import writes

        autodiscover_modules("occupancy")
        writes.before_each_commit(telling.tell_what_changed)
        writes.before_each_commit(endings.follow_or_withdraw)
        post_migrate.connect(_adopt, sender=self)


def _adopt(**_: Any) -> None:
    from occupants import upgrade

    upgrade.after_migrating()
