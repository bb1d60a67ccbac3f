"""The crew's app, and the list of the devices that run it."""

import hashlib
import json

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from audit import clock
from authorities import selectors as authorities
from field import selectors
from field.api.devices import DeviceRecord
from gateway.access import EVERYONE
from railroad.models import Employee
from railroad.views import page, paged

_STATIC = settings.BASE_DIR / "static"
_KEPT_OFFLINE = ("field/**/*.*", "lib/**/*.*", "css/base.css", "css/training.css", "icon.svg")


@require_safe
@ensure_csrf_cookie
@cache_control(no_cache=True)
def app(request: HttpRequest) -> HttpResponse:
    """The page holds nobody's records, so it needs no sign-in and a device can keep it."""
    return render(request, "field/app.html")


@require_safe
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """Its text changes with any file of the app, which is how a browser learns of a new version."""
    files = sorted(path for pattern in _KEPT_OFFLINE for path in _STATIC.glob(pattern))
    version = hashlib.sha256(render_to_string("field/app.html", request=request).encode())
    for path in files:
        version.update(path.read_bytes())
    urls = [reverse("field"), *(settings.STATIC_URL + path.relative_to(_STATIC).as_posix() for path in files)]
    release = json.dumps({"version": version.hexdigest()[:16], "files": urls})
    script = f"const RELEASE = {release};\n{(_STATIC / 'field/service-worker.js').read_text()}"
    return HttpResponse(script, content_type="text/javascript")


@page(EVERYONE)
def devices(request: HttpRequest, user: Employee) -> HttpResponse:
    rows = paged(request, selectors.devices(user).order_by("-revoked_at", "employee__name", "id"))
    coded = authorities.authorities().filter(ended_at=None, release_code__isnull=False).select_related("release_code")
    now = clock.now()
    context = {
        "rows": rows,
        "devices": list(zip(rows, DeviceRecord(rows, many=True).data, strict=True)),
        "coded": [(each, each.release_code.lock.is_countersigned(now)) for each in coded.order_by("number")]
        if user.role == Employee.Role.SUPERVISOR
        else None,
    }
    return render(request, "field/devices.html", context)
