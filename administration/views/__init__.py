"""The guided steps and the Settings pages. A page that is in both takes its frame from its URL."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from administration import steps


def framed(request: HttpRequest, template: str, context: dict[str, Any], *, step: str = "") -> HttpResponse:
    frame = {"frame": "administration/steps.html", "step": step, "steps": steps.all_()} if step else {}
    return render(request, f"administration/{template}.html", {"frame": "settings.html"} | frame | context)
