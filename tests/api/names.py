"""Values that mean something on the populated railway, by the name of the field that takes them."""

from tests.api.populated import at
from tests.crossings.calls import MILL_ROAD, SHORE_ROAD
from tests.railway import T1, T2, T3

PEOPLE, TRAINS = ["amy", "eve", "cal", "dora", "sam"], [T2, T1, T3]
PLACES = [
    "8",
    "15",
    "15.5",
    "16",
    "13",
    "MP 23",
    "48",
    "72",
    "0",
    "120",
    "Q3",
    "U2",
    "Ash",
    "Harbor",
    "Glen",
    "Dune Jct",
]
PLACES += ["CP 88", "Mill Road", "Interurban", "off_track"]
_VALUES = {
    "subdivision": ["Coast", "Coast", "Coast", "Quarry", "Upland"],
    "desk": ["South", "North"],
    "track fouling": ["Main", "Main", "Main 2", "Ash Siding", "Mill Spur"],
    "from at location place point milepost mp left_at enters_at past red_flag stop_at short_flags train_at": PLACES,
    "to": ["9", *PLACES],
    "control_point": ["CP 88", "CP 80"],
    "switch may_leave_reversed name": ["SSS Ash", "NSS Beech", "CP 80", "Interurban", "Cove Jct"],
    "holder reported_by by can_comply": PEOPLE + TRAINS,
    "train trains behind": TRAINS,
    "employee foreman conductor engineer person author contact tested_by repaired_by watchmen flagman": PEOPLE,
    "directed_by briefed_with out_of_service_permission": PEOPLE,
    "crossing q": [MILL_ROAD, SHORE_ROAD],
    "signal": ["60N", "70N"],
    "track_circuit": ["60T", "79T"],
    "roadway_element": ["IND 60N", "TRIP 79N"],
    "time time_from time_until": ["0800", "1600", "0130", "2400"],
    "until next_at limit_at expected_at": [at(hours=1), at(days=2), at(seconds=1), at()],
    "starts since made_at passed_at found_at occurred_at ok_at on_duty_at": [at(), at(minutes=-5), at(days=-2)],
    "day date first_day last_day": ["2031-01-14", "2031-01-22", "2031-03-09", "2031-11-02"],
    "event": ["authority", "authority.issued"],
}
_BY_NAME = {name: values for names, values in _VALUES.items() for name in names.split()}


def real_values(name):
    return _BY_NAME.get(name, [])
