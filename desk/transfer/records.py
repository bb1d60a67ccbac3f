from rest_framework import serializers

from audit import clock
from gateway.bodies import Choice, Moment, Record, strings
from railroad.api import name_of
from railroad.models import Approval, Transfer
from rulebook.transfers import Group


class TransferRecord(Record):
    id = serializers.IntegerField()
    desk = serializers.CharField(source="desk.name")
    state = serializers.CharField(help_text=f"One of {', '.join(Transfer.State.values)}.")
    outgoing = name_of("outgoing.username")
    incoming = serializers.CharField(source="incoming.username")
    supervisor = name_of("supervisor.username")
    note = serializers.CharField(help_text="The outgoing dispatcher's note, or the supervisor's reason.")
    offered_at = Moment()
    closed_at = Moment(allow_null=True)


class TransferItem(Record):
    key = serializers.CharField()
    group = Choice(Group)
    title = serializers.CharField()
    text = serializers.CharField()
    warning = serializers.CharField()


class TransferChange(Record):
    kind = serializers.CharField(help_text="`added`, `changed` or `ended`.")
    item = TransferItem()
    was = TransferItem(allow_null=True)


class TransferWithItems(TransferRecord):
    items = TransferItem(many=True, source="listing.items", help_text="As they stand now, or stood when accepted.")
    changes = TransferChange(many=True, source="listing.changes", help_text="Since it was offered.")
    digest = serializers.CharField(source="listing.digest", help_text="Send it back to accept exactly these items.")


class ApprovalRecord(Record):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text="`countersignature` or `consent`.")
    state = serializers.SerializerMethodField(help_text=f"One of {', '.join(Approval.State.values)}, lapsed.")
    desk = name_of("desk.name")
    text = serializers.CharField()
    details = strings()
    requested_by = serializers.CharField(source="requested_by.username")
    requested_by_name = serializers.CharField(source="requested_by.name")
    requested_at = Moment()
    lapses_at = Moment()
    answered_by = name_of("answered_by.username")
    answered_by_name = name_of("answered_by.name")
    answered_at = Moment(allow_null=True)
    reason = serializers.CharField()

    def get_state(self, approval: Approval) -> str:
        return approval.state_at(clock.now())
