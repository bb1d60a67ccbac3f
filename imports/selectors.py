from imports.records import Railway
from imports.tables import TABLES


def stored() -> Railway:
    railway = Railway()
    for table in TABLES:
        railway[table.record].update((table.key(record), record) for record in table.stored())
    return railway
