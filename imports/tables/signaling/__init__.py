"""The signal files. All are optional."""

from typing import Any

from imports.tables.base import Table
from imports.tables.signaling.equipment import RoadwayElements, Signals, TrackCircuits, Turnouts
from imports.tables.signaling.standards import Aspects, BrakingDistances, Tolerances

SIGNAL_TABLES: tuple[Table[Any], ...] = (
    Signals(),
    TrackCircuits(),
    RoadwayElements(),
    Turnouts(),
    BrakingDistances(),
    Aspects(),
    Tolerances(),
)
