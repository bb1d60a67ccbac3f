from ontrack.models.briefings import Attendee, Briefing
from ontrack.models.challenges import Challenge, ChallengeStep
from ontrack.models.checklists import Checklist
from ontrack.models.projections import Projection
from ontrack.models.protections import LocomotiveTag, Protection
from ontrack.models.record import SafetyRecord
from ontrack.models.trips import Call, Trip

__all__ = [
    "Attendee",
    "Briefing",
    "Call",
    "Challenge",
    "ChallengeStep",
    "Checklist",
    "LocomotiveTag",
    "Projection",
    "Protection",
    "SafetyRecord",
    "Trip",
]
