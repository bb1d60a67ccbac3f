from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        # Binds every shared task to our broker. Not in __init__.py, which the supervisor imports without Django.
        import dispatch.celery  # noqa: F401
