"""Wiring: settings, URLs, ASGI, Celery, the command and the embedded services."""
