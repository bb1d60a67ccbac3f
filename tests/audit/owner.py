"""Someone who owns the database, and knows how the chain is made."""

from django.db import connection

from audit import chain
from audit.models import Entry


def as_owner(*statements):
    with connection.cursor() as cursor:
        for each in ["SET session_replication_role = replica", *statements, "RESET session_replication_role"]:
            cursor.execute(each)


def rebuild_chain():
    last, previous = 0, ""
    for entry in Entry.objects.order_by("sequence"):
        last, previous = entry.sequence, chain.digest(entry, previous)
        as_owner(f"UPDATE audit_entry SET hash = '{previous}' WHERE sequence = {last}")
    as_owner(f"UPDATE audit_head SET sequence = {last}, hash = '{previous}'")
