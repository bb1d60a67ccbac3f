from typing import Any

from rest_framework import serializers

from audit import chain
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Moment, Record, Text, several, strings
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


class KeptHeads(Body):
    heads = several(Text(200), most=1000, default=list, help_text="Heads kept elsewhere, each `SEQUENCE:HASH`.")


class Verdict(Record):
    whole = serializers.BooleanField()
    entries = serializers.IntegerField(help_text="How many entries were found whole.")
    fault = serializers.CharField(help_text="Names the first broken entry.")
    head = serializers.CharField(help_text="Keep this away from the database. Empty if the journal is broken.")


@routes.action("audit/verify/", SUPERVISORS, Verdict, KeptHeads)
def verify_journal(user: Any, body: dict[str, Any]) -> chain.Verdict:
    """Read the whole journal against its hash chain. Only a head kept elsewhere can show a tail cut off."""
    return chain.verify(chain.read_heads("\n".join(body["heads"])))
