"""The work groups that one employee in charge protects, under Form Bs and authorities together (21.4.7)."""

from collections.abc import Iterable

from django.db.models import Q

from bulletins.models import LineShare
from railroad.models import Employee, Holder
from rulebook import permits


def require_room(in_charge: Holder, joining: Iterable[Employee]) -> None:
    """Call it before journaling anything. It locks the holder, whose groups may be on any number of subdivisions."""
    newcomers = {each.id for each in joining} - {in_charge.employee_id}
    if not newcomers:
        return
    Holder.objects.select_for_update(no_key=True).get(id=in_charge.id)
    # Those who are to carry over to this employee by a relief have their places already.
    relieving = Q(shares__authority__replacements__holder=in_charge, shares__authority__replacements__ended_at=None)
    sharers = Employee.objects.filter(Q(shares__authority__holder=in_charge) | relieving, shares__cleared_at=None)
    under_form_b = LineShare.objects.filter(line__foreman=in_charge, cleared_at=None)
    inside = {*sharers.values_list("id", flat=True), *under_form_b.values_list("employee", flat=True)}
    permits.check_groups(in_charge.title, len((inside | newcomers) - {in_charge.employee_id}))
