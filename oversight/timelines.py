"""A record's timeline: its own journal entries, and those of the bulletins and notices that came of it."""

from collections.abc import Collection

from django.db.models import Q
from django.urls import reverse

from authorities.models import Authority
from bulletins.models import Bulletin, Line
from notices.models import Notice
from railroad.models import Desk, Employee, Switch


def subjects(records: Collection[str]) -> list[str]:
    """Every journal subject on the timelines of these records, which are written like `authority:12`."""
    lines = Line.objects.filter(id__in=_ids(records, "bulletin_line")).values_list("bulletin", flat=True)
    protecting = Bulletin.objects.filter(source__in=records).values_list("id", flat=True)
    bulletins = {*_ids(records, "bulletin"), *lines, *protecting}
    found = {*records, *(f"bulletin:{each}" for each in bulletins)}
    told_of = [
        f"bulletin_line:{each}" for each in Line.objects.filter(bulletin__in=bulletins).values_list("id", flat=True)
    ]
    notices = Notice.objects.filter(Q(subject__in=[*found, *told_of]) | Q(authority_id__in=_ids(records, "authority")))
    return sorted(found | {f"notice:{each}" for each in notices.values_list("id", flat=True)})


def title(record: str) -> str:
    """A person, desk or switch goes by its name, and any other record by its kind and number."""
    for kind, model in (("employee", Employee), ("desk", Desk), ("switch", Switch)):
        if name := model._default_manager.filter(pk__in=_ids([record], kind)).values_list("name", flat=True).first():
            return f"{name} desk" if model is Desk else name
    return record.replace("_", " ").replace(":", " ").capitalize()


def own_page(record: str) -> tuple[str, str] | None:
    """The title and address of an authority's or a bulletin's printed form."""
    if authority := Authority.objects.filter(pk__in=_ids([record], "authority")).first():
        return f"{authority.title} to {authority.holder_name}", reverse("authority", args=[authority.pk])
    if bulletin := Bulletin.objects.filter(pk__in=_ids([record], "bulletin")).first():
        return f"Track bulletin {bulletin.pk}", reverse("bulletin", args=[bulletin.pk])
    return None


def _ids(records: Collection[str], kind: str) -> list[int]:
    numbers = (record.removeprefix(f"{kind}:") for record in records if record.startswith(f"{kind}:"))
    return [int(each) for each in numbers if each.isascii() and each.isdigit() and len(each) < 19]
