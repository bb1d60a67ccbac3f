from django import template
from django.utils.html import json_script

from railroad import zones

register = template.Library()


@register.simple_tag
def time_zones() -> str:
    """For `static/lib/zones.js`."""
    return json_script(zones.ZoneRecord(zones.in_use(), many=True).data, "time-zones")
