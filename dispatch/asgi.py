import os
from typing import Any

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
django_application = get_asgi_application()

from dispatch import live  # noqa: E402
from dispatch.lanes import in_lanes  # noqa: E402
from dispatch.limited import limited  # noqa: E402
from dispatch.observed import LIVE, observed  # noqa: E402


@observed
@limited
@in_lanes
async def application(scope: Any, receive: Any, send: Any) -> None:
    await (live.stream if scope["path"] == LIVE else django_application)(scope, receive, send)
