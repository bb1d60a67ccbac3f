"""One module for each file. To add a file, subclass `Table` and list it here, after those that it refers to."""

from typing import Any

from imports.tables.base import Table
from imports.tables.crossings import Crossings
from imports.tables.people import People
from imports.tables.settings import RailroadSettings
from imports.tables.signaling import SIGNAL_TABLES
from imports.tables.stations import Stations
from imports.tables.subdivisions import Subdivisions
from imports.tables.switches import Switches
from imports.tables.tracks import Tracks
from imports.tables.trains import Trains

TABLES: tuple[Table[Any], ...] = (
    RailroadSettings(),
    Subdivisions(),
    Tracks(),
    Stations(),
    Switches(),
    Crossings(),
    People(),
    Trains(),
    *SIGNAL_TABLES,
)
