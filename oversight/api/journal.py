from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from audit.api import JournalEntry
from audit.models import Entry, Irregularity
from audit.search import Search
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Choice, Day, Moment, Record, Text, optional_text
from gateway.paging import Page
from gateway.routes import Routes
from oversight import export, figures, reviews, search
from oversight.downloads import File, download
from railroad.models import Employee

routes = Routes()
Data = dict[str, Any]


class Filters(Body):
    person = optional_text(help_text="A username: what they did, held, shared or were told.")
    train = optional_text()
    subdivision = optional_text()
    milepost = optional_text(help_text="Or a station or switch. It needs `subdivision`.")
    number = serializers.IntegerField(
        required=False, min_value=0, max_value=2**62, help_text="Of an authority or a bulletin."
    )
    event = optional_text(help_text="Such as `authority.issued`, or `authority` for all of that family.")
    record = optional_text(help_text="The timeline of one record, such as `authority:12`.")


class SearchQuery(Filters):
    since = Moment(required=False)
    until = Moment(required=False, help_text="Both ends are included.")


class SearchPage(SearchQuery, Page):
    pass


class ExceptionQuery(SearchPage):
    kind = Choice(Irregularity.values, required=False)
    reviewed = serializers.BooleanField(required=False)


class ReviewRecord(Record):
    note = serializers.CharField()
    reviewed_by = serializers.CharField(source="reviewed_by.username")
    reviewed_at = Moment()


class ExceptionRecord(JournalEntry):
    kind = Choice(Irregularity.values, source="exception")
    review = ReviewRecord(allow_null=True)


class ReviewNote(Body):
    note = Text(1000)


class FiguresQuery(Body):
    subdivision = optional_text()
    last_day = Day(required=False, help_text="Left out, today.")
    days = serializers.IntegerField(default=14, min_value=1, max_value=92)


class DayFigures(Record):
    day = serializers.DateField()
    put_in_effect = serializers.IntegerField(help_text="Of the authorities issued that day.")
    median_seconds = serializers.IntegerField(allow_null=True, help_text="From issue to the acknowledged OK.")
    p90_seconds = serializers.IntegerField(allow_null=True)
    overdue = serializers.IntegerField(help_text="Authorities and bulletin lines that went overdue that day.")


class Figures(Record):
    time_zone = serializers.CharField()
    days = DayFigures(many=True)


def matching(query: Data, among: Search | None = None) -> Search:
    asked = {name: value for name, value in query.items() if name in SearchQuery._declared_fields}
    return search.entries(among=among, **asked)


def paged(found: Search, query: Data) -> QuerySet[Entry]:
    """One more than a page, by which the list knows that there is a next."""
    return found.page(query["limit"] + 1, newest_first=query["order"] == "newest", beyond=query.get("after"))


@routes.listing("audit/", SUPERVISORS, JournalEntry, SearchPage)
def list_journal(user: Employee, query: Data) -> QuerySet[Entry]:
    """The journal, refusals included."""
    return paged(matching(query), query)


@download(routes, "audit/export/", "text/csv", SearchQuery)
def export_journal(user: Employee, query: Data) -> File:
    """Every entry that matches, as CSV."""
    return File("journal.csv", export.as_csv(matching(query)))


@routes.listing("audit/exceptions/", SUPERVISORS, ExceptionRecord, ExceptionQuery)
def list_exceptions(user: Employee, query: Data) -> QuerySet[Entry]:
    found = matching(query, reviews.exceptions(kind=query.get("kind", ""), reviewed=query.get("reviewed")))
    return paged(found, query).select_related("review__reviewed_by")


@routes.action("audit/exceptions/<int:sequence>/review/", SUPERVISORS, ExceptionRecord, ReviewNote)
def review_exception(user: Employee, sequence: int, body: Data) -> Entry:
    return reviews.mark_reviewed(sequence=sequence, supervisor=user, **body)


@routes.get("audit/figures/", SUPERVISORS, Figures, FiguresQuery)
def get_figures(user: Employee, query: Data) -> figures.Figures:
    """Time to issue and overdue limits, by local day."""
    return figures.by_day(**query)
