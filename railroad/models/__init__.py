from railroad.models.desks import Approval, Desk, Transfer
from railroad.models.fields import NAME_LENGTH, choices
from railroad.models.people import CrewPost, Employee, EmployeeManager, Holder
from railroad.models.plant import Crossing, Station, Stretch, Subdivision, Switch, Track
from railroad.models.settings import Holiday, Railroad

__all__ = [
    "NAME_LENGTH",
    "Approval",
    "CrewPost",
    "Crossing",
    "Desk",
    "Employee",
    "EmployeeManager",
    "Holder",
    "Holiday",
    "Railroad",
    "Station",
    "Stretch",
    "Subdivision",
    "Switch",
    "Track",
    "Transfer",
    "choices",
]
