"""Choosing limits. The choices crowd around switches and other holders' ends, where mistakes are likeliest."""

from datetime import timedelta

from tests.simulation.checker.ledger import is_train
from tests.simulation.checker.track import Leg, union


def ends(day, leg):
    first, last = (day.railway.milepost(leg.subdivision, end) for end in (leg.first, leg.last))
    return {"subdivision": leg.subdivision, "from": first, "to": last}


def on_track(day, leg):
    return ends(day, leg) | {"track": leg.track}


def limit(day, leg):
    return on_track(day, leg) | {"movement": "proceed" if leg.proceeds else "work_between"}


def position(day, whole):
    """Somewhere on this stretch."""
    same = (whole.subdivision, whole.track)
    switches = [zone for zones in day.railway.zones.values() for zone in zones]
    held = [leg for grant in day.ledger.grants.values() for leg in grant.legs]
    near = [leg for leg in day.random.choice([switches, held, []]) if (leg.subdivision, leg.track) == same]
    marks = [end for leg in near for end in (leg.low, leg.high) if whole.low <= end <= whole.high]
    if marks:
        return min(whole.high, max(whole.low, day.random.choice(marks) + day.random.choice([0, 0, 0, -2, 2])))
    return max(whole.low, day.random.randint(whole.low, whole.high) // 50 * 50)


def part(day, whole, proceeds=False):
    """A stretch of this one, in either direction."""
    first = position(day, whole)
    reach = day.random.choice([150, 600, 2000])
    last = position(day, whole.within(first - reach, first + reach))
    if first == last:
        first, last = whole.within(first - 100, first + 100).first, whole.within(first - 100, first + 100).last
    return Leg(whole.subdivision, whole.track, first, last, proceeds)


def anywhere(day, proceeds=False):
    tracks = [whole for whole in day.railway.tracks.values() if day.railway.rails(whole) & day.controlled]
    (whole,) = day.random.choices(tracks, [whole.high - whole.low + 600 for whole in tracks])
    return part(day, whole, proceeds)


def around(day, leg, proceeds=False):
    """A stretch that is likely to lap this one."""
    return part(day, day.railway.tracks[leg.subdivision, leg.track].within(leg.low - 100, leg.high + 100), proceeds)


def limits(day, proceeds):
    """The part of a request that says where: by milepost, by name, or through a junction."""
    style = day.random.random()
    if style < 0.3:
        names = [name for on, name in day.railway.stations if on == "Coast"]
        names += [name for name, zones in day.railway.zones.items() if zones[0].track == "Main"]
        names.remove("Interurban")  # Which of a diamond's two clearance points it means is not in the rules.
        first, last = day.random.sample(names, 2)
        named = limit(day, Leg("Coast", "Main", 0, 1, proceeds)) | {"from": first, "to": last}
        (leg,) = day.railway.legs(named)
        if 100 < leg.high - leg.low < 3500:
            at_siding = proceeds and day.railway.stations.get(("Coast", last), {}).get("siding")
            meet = day.random.choice([None, "hold_main", "clear_main"]) if at_siding else None
            return {"limits": [named]} | ({"at_last_point": meet} if meet else {})
    if style > 0.92:
        main, branch = day.railway.zones[day.random.choice(["Cove Jct", "Dune Jct"])]
        legs = [
            Leg("Coast", "Main", main.first - day.random.randint(1, 3) * 100, main.first, proceeds),
            Leg(branch.subdivision, "Main", branch.first, day.random.randint(1, 8) * 100, proceeds),
        ]
        return {"limits": [limit(day, leg) for leg in legs]}
    return {"limits": [limit(day, anywhere(day, proceeds))]}


def request(day, holder, where, **more):
    """A request of a kind that suits the track, now and then of one that does not."""
    rails = union(day.railway.rails(leg) for each in where["limits"] for leg in day.railway.legs(each))
    in_ctc = bool(rails & day.railway.ctc)
    kind = "track_and_time" if in_ctc != day.chance(0.02) else "track_warrant"
    if kind == "track_and_time" and not day.chance(0.05):
        where = {"limits": [each | {"movement": "work_between"} for each in where["limits"]]}
    works = all(each["movement"] == "work_between" for each in where["limits"])
    if works and not is_train(holder) and day.chance(0.03 if more else 0.25):
        kind = "foul_time"
    body = {"kind": kind, "holder": holder} | where | more
    if in_ctc and not day.chance(0.02):
        body["blocks_applied"] = True
    if kind != "track_warrant" or day.chance(0.3):
        body["until"] = (day.now + timedelta(minutes=day.random.randint(10, 240))).isoformat()
    return body
