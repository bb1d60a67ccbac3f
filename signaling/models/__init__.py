from signaling.models.plant import Aspect, BrakingDistance, RoadwayElement, Signal, Tolerance, TrackCircuit, Turnout
from signaling.models.trouble import Duty, FurtherReport, SignalTest, Trouble

__all__ = [
    "Aspect",
    "BrakingDistance",
    "Duty",
    "FurtherReport",
    "RoadwayElement",
    "Signal",
    "SignalTest",
    "Tolerance",
    "TrackCircuit",
    "Trouble",
    "Turnout",
]
