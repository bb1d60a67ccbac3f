from datetime import datetime

from django import template

from railroad.models import Subdivision
from rulebook import times

register = template.Library()


@register.filter
def stamp(moment: datetime | None, zone: str) -> str:
    """`2030-01-31 1430 AKST`."""
    return times.stamp(moment, zone) if moment else ""


@register.filter
def words(value: str) -> str:
    return str(value).replace("_", " ")


@register.simple_tag
def home_zone() -> str:
    """For a time that belongs to no subdivision: that of the railroad's first."""
    return Subdivision.objects.order_by("id").values_list("time_zone", flat=True).first() or "UTC"
