"""What was done on paper during an outage. The journal has it only from when it was entered."""

from datetime import datetime

from django.db.models import Q

from authorities import stored
from authorities.models import ON_PAPER, Authority
from rulebook import times


def unrecorded(subdivision_id: int, low: int, high: int, since: datetime, until: datetime) -> list[Authority]:
    """Those on the stretch that, at some moment of the window, stood otherwise on paper than on the desk."""
    still_held = Q(paper_released_at=None) | Q(paper_released_at__gt=since)
    not_yet_entered = Q(still_held, paper_number__isnull=False, ok_at__lte=until, issued_at__gt=since)
    not_yet_freed = Q(paper_released_at__lte=until, issued_at__lte=until, ended_at__gt=since)
    found = Authority.objects.filter(ON_PAPER, not_yet_entered | not_yet_freed).order_by("ok_at", "pk")
    return [each for each in found if _reaches(each, subdivision_id, low, high)]


def _reaches(authority: Authority, subdivision_id: int, low: int, high: int) -> bool:
    spans = (limit.span for limit in stored.load_limits(authority.issued_limits))
    return any(span.subdivision_id == subdivision_id and span.low <= high and low <= span.high for span in spans)


def caution(authority: Authority, at: datetime) -> str:
    which, released = f"{authority.title} to {authority.holder_name}", authority.paper_released_at
    if released and released <= at:
        since = times.stamp(released, authority.time_zone)
        return f"Released on paper and entered later: {which} is drawn, but was released {since}."
    assert authority.ok_at
    since = times.stamp(authority.ok_at, authority.time_zone)
    return f"Issued on paper and entered later: {which}, {authority.summary}, is not drawn, but had its OK {since}."
