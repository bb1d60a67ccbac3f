from django.db import transaction

from audit.models import Entry
from imports.records import Railway
from imports.tables import TABLES
from railroad import territory


def stored() -> Railway:
    railway = Railway()
    for table in TABLES:
        railway[table.record].update((table.key(record), record) for record in table.stored())
    return railway


@transaction.atomic
def steady() -> Railway:
    """What is stored, with no import landing halfway through the reading."""
    territory.hold()
    return stored()


def has_been_worked() -> bool:
    """Whether anything has happened on the track, beyond loading it and sitting down at its desk."""
    return Entry.objects.exclude(subdivisions=[]).exclude(event__regex=r"^(territory|desk)\.|\.refused$").exists()
