from django.apps import AppConfig
from django.db.backends.signals import connection_created

from dispatch import pool


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        # Binds every shared task to our broker. Not in __init__.py, which the supervisor imports without Django.
        import dispatch.celery  # noqa: F401

        connection_created.connect(pool.recover_at_once)
