"""What the railroad keeps of each report (49 CFR 234.109, 234.313), for the printed record and the spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils.text import capfirst

from audit.models import Entry
from bulletins.models import Listing
from crossings.models import Malfunction
from notices.models import Notice
from notices.services import ESCALATION
from rulebook import times

# A supervisor's review is not for the dispatchers who read the record.
_LEFT_OFF = Q(event__endswith="refused") | Q(event="exception.reviewed")
COLUMNS = (
    "report",
    "subdivision",
    "mp",
    "highway",
    "dot_number",
    "kind",
    "received_at",
    "reported_by",
    "actions",
    "open_duties",
    "repaired_at",
    "repaired_by",
    "repair",
    "cause",
    "withdrawn_at",
    "withdrawn_by",
    "withdrawal_reason",
)


@dataclass(frozen=True)
class Action:
    at: datetime
    text: str
    by: str = ""


def actions(reports: list[Malfunction]) -> dict[int, list[Action]]:
    """All that was done about each report, in order, by its id. It takes three queries for any number of them."""
    by_bulletin = {report.bulletin_id: report.id for report in reports}
    by_subject = {subject: each for each in reports for subject in (each.subject, f"bulletin:{each.bulletin_id}")}
    found = defaultdict(list)
    entries = Entry.objects.filter(subject__in=by_subject).exclude(_LEFT_OFF)
    for entry in entries.order_by("sequence"):
        report = by_subject[entry.subject]
        text = entry.summary.removeprefix(f"{report.title}: ")
        found[report.id].append(Action(entry.at, capfirst(text), entry.actor_name))
    for bulletin_id, action in _told(list(by_bulletin)):
        found[by_bulletin[bulletin_id]].append(action)
    return {report_id: sorted(each, key=lambda action: action.at) for report_id, each in found.items()}


def _told(bulletin_ids: list[int | None]) -> Iterator[tuple[int | None, Action]]:
    """Those who held the track were told by a notice, and those who came later by their authority."""
    notices = Notice.objects.filter(bulletin_id__in=bulletin_ids).exclude(kind=ESCALATION)
    for notice in notices.select_related("holder__employee", "acknowledged_by").order_by("id"):
        what = "that the bulletin is void" if notice.kind == "bulletin_void" else "of the bulletin"
        if notice.acknowledged_at and notice.acknowledged_by:
            text = f"{notice.holder.title} was told {what} and acknowledged by {notice.acknowledged_via}."
            yield notice.bulletin_id, Action(notice.acknowledged_at, text, notice.acknowledged_by.name)
        else:
            text = f"{notice.holder.title} was to be told {what}, and has not acknowledged."
            yield notice.bulletin_id, Action(notice.raised_at, text)
    listings = Listing.objects.filter(line__bulletin__in=bulletin_ids).select_related("line", "claim__holder__employee")
    for listing in listings.order_by("id"):
        if listing.confirmed_at and listing.claim.holder:
            text = f"{listing.claim.holder.title} confirmed having the bulletin with {listing.claim.title}."
            yield listing.line.bulletin_id, Action(listing.confirmed_at, text)


def rows(reports: list[Malfunction]) -> Iterator[list[object]]:
    done = actions(reports)
    for report in reports:
        zone = report.subdivision.time_zone
        yield [
            report.id,
            report.subdivision.name,
            report.mp,
            report.highway,
            report.dot_number,
            report.kind_label,
            _iso(report.received_at, zone),
            " | ".join(call.caller for call in report.calls.all()),
            " | ".join(f"{times.stamp(action.at, zone)} {action.text}" for action in done[report.id]),
            " | ".join(duty.label for duty in report.duties.all() if not duty.closed_at),
            _iso(report.repaired_at, zone),
            report.repaired_by.name if report.repaired_by else "",
            report.repair_action,
            report.cause,
            _iso(report.withdrawn_at, zone),
            report.withdrawn_by.name if report.withdrawn_by else "",
            report.withdrawal_reason,
        ]


def _iso(moment: datetime | None, zone: str) -> str:
    return moment.astimezone(ZoneInfo(zone)).isoformat(timespec="seconds") if moment else ""
