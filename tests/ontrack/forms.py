"""Forms that pass, for a test to spoil one part of. Amy fills them in."""

from datetime import timedelta

from django.utils import timezone

from notices.sweep import sweep
from rulebook.ontrack import track_cars
from tests.shift import later

SIGHTED = {"sight_feet": 1400, "place_of_safety": "The ditch", "place_of_safety_is_clear": True}
SWITCH_LOCKED = {"means": "switch_or_derail", "at": "Mill Switch", "secured": True}
FLAGMEN = [{"employee": "bob", "side": "south", "at": "18"}, {"employee": "cal", "side": "north", "at": "24"}]


def on(first, last, track="Main"):
    return {"subdivision": "Coast", "track": track, "from": first, "to": last}


def answers(car, **changed):
    return {item.key: "yes" for item in track_cars.ITEMS[car]} | changed


class Crew:
    def __init__(self, shift):
        self.shift = shift

    def post(self, path, body=None, user="amy", key=None):
        return self.shift.post(f"safety/{path}/", body, user, key)

    def get(self, path, user="amy", **query):
        return self.shift.get(f"safety/{path}/", user, **query)

    def _file(self, path, usual, changed):
        user, key = changed.pop("user", "amy"), changed.pop("key", None)
        return self.post(path, usual | changed, user, key)

    def brief(self, **changed):
        said = {"protection": "track_warrant", "work": "Ties", "place_of_safety": "The road", "other_tracks": "Ask me"}
        return self._file("briefings", on("20", "22") | said | {"workers": [{"employee": "bob"}]}, changed)

    def brief_alone(self, **changed):
        said = {"itinerary": "Ash to Beech", "protection": "individual_train_detection", "briefed_with": "sam"}
        return self._file("briefings/lone-worker", {"subdivision": "Coast"} | said, changed)

    def lone(self, **changed):
        said = {"until": later(hours=1), "work": "minor_repair", "power_tools": False, "impaired": False}
        return self._file("protections/lone-worker", on("20", "22") | SIGHTED | said, changed)

    def watch(self, **changed):
        said = {"watchmen": ["bob"], "signal": "voice", "watchmen_have_no_other_duty": True}
        said |= {"everyone_can_receive": True, "equipment_fouls": False, "track_unsafe": False}
        return self._file("protections/watchmen", on("20", "22") | SIGHTED | said, changed)

    def flag(self, **changed):
        return self._file("protections/flagmen", on("20", "22") | {"flagmen": FLAGMEN}, changed)

    def lock_out(self, **changed):
        said = {"barriers": [SWITCH_LOCKED], "every_entry_closed": True, "all_tagged": True}
        return self._file("protections/inaccessible-track", on("29.2", "29.6", "Mill Spur") | said, changed)

    def set_out(self, **changed):
        said = {"subdivision": "Coast", "location": "Ash", "destination": "Cove", "next_at": later(minutes=30)}
        return self._file("trips", said, changed)

    def check_in(self, trip, word="all_well", **changed):
        said = {"word": word, "location": "Beech", "next_at": later(minutes=30)}
        return self._file(f"trips/{trip['id']}/check-in", said, changed)

    def challenge(self, **changed):
        said = {"kind": "on_track_safety", "directed_by": "bob", "directive": "Foul Main 2", "reason": "No authority"}
        return self._file("challenges", {"subdivision": "Coast", "location": "MP 85"} | said, changed)

    def step(self, challenge, step, user, **more):
        return self.post(f"challenges/{challenge['id']}/steps", {"step": step, **more}, user)

    def inspect(self, car="light_hyrail", **changed):
        said = {"subdivision": "Coast", "location": "Ash", "car": car, "unit": "H-1", "answers": answers(car)}
        return self._file("checklists", said, changed)


def wait(time_machine, **delta):
    time_machine.move_to(timezone.now() + timedelta(**delta))
    sweep()
