from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from audit import selectors
from audit.models import Entry
from gateway.access import SUPERVISORS
from gateway.bodies import Moment, Record, optional_text, strings
from gateway.paging import Page
from gateway.routes import Routes

routes = Routes()


class JournalEntry(Record):
    sequence = serializers.IntegerField()
    at = Moment()
    actor = serializers.CharField(help_text="A username. Empty for a command or a deadline.")
    actor_name = serializers.CharField()
    event = serializers.CharField()
    summary = serializers.CharField()
    subject = serializers.CharField()
    holder = serializers.CharField()
    subdivisions = strings()
    data_ = serializers.DictField()
    hash = serializers.CharField()


class JournalQuery(Page):
    subdivision = optional_text()
    event = optional_text()
    holder = optional_text()
    subject = optional_text(help_text="One record, such as `authority:12`.")


@routes.listing("audit/", SUPERVISORS, JournalEntry, JournalQuery)
def list_journal(user: Any, query: dict[str, Any]) -> QuerySet[Entry]:
    """The journal, refusals included."""
    return selectors.entries(**{name: query[name] for name in ("subdivision", "event", "holder", "subject")})
