from django.apps import AppConfig


class AuthoritiesConfig(AppConfig):
    name = "authorities"

    def ready(self) -> None:
        from authorities.services import breaches
        from railroad import writes

        writes.before_each_commit(breaches.end_those_over, first=True)
