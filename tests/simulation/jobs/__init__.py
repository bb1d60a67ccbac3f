"""What happens on a shift. A job is a generator of steps, and several are under way at once.

Each step is taken as soon as it is yielded, but anything may have happened by the time the job resumes.
"""

from tests.simulation.jobs import giving_up, hazards, issuing, permits, reading

WEIGHTS = {
    issuing.fresh: 16,
    issuing.joint: 4,
    issuing.behind: 4,
    issuing.radio_blocking: 4,
    issuing.after_arrival: 2,
    issuing.meet: 2,
    issuing.lost_acknowledgement: 2,
    issuing.replacement: 8,
    issuing.relief: 2,
    reading.finish_reading: 8,
    giving_up.release: 20,
    giving_up.roll_up: 7,
    giving_up.share: 2,
    giving_up.clear_share: 2,
    permits.coordination: 2,
    permits.ctc_listing: 1,
    permits.blocking: 1,
    permits.end_permit: 3,
    hazards.switch_report: 3,
    hazards.equipment: 1,
    hazards.bulletin: 4,
    hazards.comparison: 2,
    hazards.lift: 6,
    hazards.acknowledge_notices: 7,
    hazards.wait: 3,
}
