from datetime import datetime

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from railroad.models import Subdivision
from rulebook import times

register = template.Library()


@register.filter
def stamp(moment: datetime | None, zone: str) -> str:
    """`2030-01-31 1430 AKST`."""
    return times.stamp(moment, zone) if moment else ""


@register.filter
def words(value: str) -> str:
    return " ".join("OK" if word == "ok" else word for word in str(value).split("_"))


@register.simple_tag
def home_zone() -> str:
    """For a time that belongs to no subdivision: that of the railroad's first."""
    return Subdivision.objects.order_by("id").values_list("time_zone", flat=True).first() or "UTC"


@register.simple_tag(takes_context=True)
def in_training(context: template.Context) -> bool:
    """The page for a server error has no context, and may have no database."""
    return settings.TRAINING or ("railroad" in context and context["railroad"].is_training)


@register.simple_tag(takes_context=True)
def link(context: template.RequestContext, name: str, label: str, also: str = "") -> str:
    """A navigation link, marked as current on its own page and on the pages named in `also`."""
    match = context.request.resolver_match
    current = match is not None and match.url_name in (name, *also.split())
    return format_html(
        '<a href="{}"{}>{}</a>', reverse(name), mark_safe(' aria-current="page"' if current else ""), label
    )
