from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from gateway.access import SUPERVISORS
from gateway.bodies import Body, Moment, Record, Text
from gateway.routes import Routes
from oversight import bundle_file, bundles
from oversight.downloads import File, download
from oversight.models import Bundle
from railroad.models import Employee

routes = Routes()
Data = dict[str, Any]


class NewBundle(Body):
    subdivision = Text()
    from_ = Text()
    to = Text()
    since = Moment()
    until = Moment(help_text="At most seven days after `since`.")
    reason = Text(300)


class BundleRecord(Record):
    id = serializers.IntegerField(source="pk", help_text="The sequence of the entry that recorded its export.")
    summary = serializers.CharField(source="entry.summary")
    entries = serializers.IntegerField(source="entry.data.entries")
    exported_at = Moment(source="entry.at")
    exported_by = serializers.CharField(source="entry.actor")


@routes.listing("incident-bundles/", SUPERVISORS, BundleRecord)
def list_bundles(user: Employee, query: Data) -> QuerySet[Bundle]:
    return bundles.exported()


@routes.create("incident-bundles/", SUPERVISORS, BundleRecord, NewBundle)
def export_bundle(user: Employee, body: Data) -> Bundle:
    """Choose everything about a stretch and a time window, and record the export. Then fetch its file."""
    return bundles.export(first=body.pop("from"), last=body.pop("to"), supervisor=user, **body)


@download(routes, "incident-bundles/<int:id>/file/", "application/zip")
def get_bundle_file(user: Employee, id: int) -> File:
    """`python3 FILE` checks it, with no server."""
    bundle = Bundle.objects.select_related("entry").get(pk=id)
    return File(bundle.filename, bundle_file.chunks(bundle))
