from dataclasses import asdict

from audit.selectors import cursor
from desk.board import authorities, bulletins, track
from desk.board.sheet import Sheet
from oversight import playback, standing
from railroad import territory
from tests.authorities.test_late_entries import enter
from tests.railway import T1, T2
from tests.shift import later
from tests.simulation.day import Day
from tests.simulation.jobs import WEIGHTS, hazards, permits


def play(shift, **query):
    return shift.get("playback/", "sam", **{"subdivision": "Coast"} | query)


def as_drawn(marks, subdivision_id):
    """Each mark on one subdivision, with the track that it covers and the way that it points."""
    found = {}
    for mark in map(asdict, marks):
        joined = []
        for s in sorted(mark.pop("spans"), key=lambda s: (s["track"], str(s.get("rising")), s["low"])):
            if s["subdivision"] != subdivision_id:
                continue
            way = [s["track"], s.get("rising")]
            if joined and joined[-1][0] == way and s["low"] <= joined[-1][2]:
                joined[-1][2] = max(joined[-1][2], s["high"])
            else:
                joined.append([way, s["low"], s["high"]])
        if joined:
            # The tooltip says what is held in mileposts, where the desk has the words of the day.
            found[mark["key"]] = mark | {"spans": joined, "detail": None}
    return found


class WatchedDay(Day):
    """Keeps what the desk showed after each step."""

    def __init__(self, *args, **options):
        super().__init__(*args, **options)
        self.seen = {}

    def _check(self, *args, **options):
        super()._check(*args, **options)
        held = territory.current()
        sheet = Sheet(held, list(held.subdivisions), self.now)
        for section in (authorities, track, bulletins):
            section.add(sheet)
        states = {f"authority:{each['id']}": each["state"] for each in sheet.records["authorities"]}
        self.seen[cursor(), self.now] = sheet.marks, states


def test_playback_equals_the_live_desk_at_every_step_of_a_simulated_shift(shift, time_machine):
    day = WatchedDay(shift, seed=1)
    day.run(100, WEIGHTS | {permits.blocking: 6, hazards.equipment: 5, hazards.bulletin: 10, hazards.wait: 6})

    time_machine.move_to(day.later(days=7))
    last_in_its_second = {now: sequence for sequence, now in day.seen}
    for (sequence, now), (marks, states) in day.seen.items():
        for line in territory.current().subdivisions.values():
            if line.name == "Coast" and last_in_its_second[now] == sequence:
                past = playback.play(subdivision=line.name, at=now).in_force
            else:
                past = standing.after(sequence, line.id, now)
            assert as_drawn([each.mark for each in past], line.id) == as_drawn(marks, line.id), (sequence, line.name)
            assert all(each.state == states[each.subject] for each in past if each.subject.startswith("authority"))
    drawn = [mark for marks, _ in day.seen.values() for mark in marks]
    assert {mark.key.partition(":")[0] for mark in drawn} == {"authority", "permit", "hazard", "bulletin_line"}
    assert {"effect", "pending", "alarm", "caution"} <= {mark.tone for mark in drawn}


def test_it_says_who_held_a_place_what_they_had_been_told_by_then_and_by_whom(shift, clock):
    shift.bulletin("A", "MP 20", "MP 21", mph=25).ok
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    shift.grant(shift.proceed(T2, "MP 32", "MP 44"))
    clock.wait(minutes=5)
    shift.bulletin("A", "MP 25", "MP 40", mph=10).ok
    asked = later(minutes=1)
    clock.wait(minutes=2)
    shift.acknowledge_notices(T1)
    shift.release_part(held, "MP 12", "MP 20").ok
    shift.post("desks/South/leave/").ok
    shift.post("desks/South/take/", user="dean").ok

    then = play(shift, at=asked, point="MP 15").ok
    [account] = then["accounts"]
    assert (then["dispatcher"], account["use"]["holder"], account["use"]["state"]) == ("Dora Diaz", T1, "in_effect")
    assert account["lines"][:-1] == list(held.texts.values())
    assert "25 MPH" in account["lines"][-1]
    steps = ["authority.issued", "authority.repeated", "authority.ok_given", "authority.acknowledged", "notice.raised"]
    assert [(each["event"], each["actor"]) for each in account["entries"]] == [(each, "dora") for each in steps]
    now = play(shift, point="MP 15").ok
    assert (now["dispatcher"], now["accounts"]) == ("Dean Dunn", [])
    [listed, _] = shift.get("authorities/", at=asked).ok["results"]
    assert [(each["from_mp"], each["to_mp"]) for each in listed["holds"]] == [("12.0", "28.0")]


def test_stepping_shows_each_state_within_one_second_and_skips_other_subdivisions(shift, clock):
    held = shift.work("amy", "MP 3", "MP 8").ok
    shift.work("bob", "MP Q3", "MP Q8", on="Quarry").ok
    shift.release(shift.grant(held)).ok
    view, states = play(shift).ok, []
    for _ in range(6):
        states.append([each["state"] for each in view["in_force"]])
        before, view = view, play(shift, sequence=view["previous"]) if view["previous"] else view
        assert view is before or view["next"] == before["sequence"]
    assert states == [[], ["in_effect"], ["ok_given"], ["repeated"], ["issued"], []]


def test_a_listed_train_is_shown_over_the_route_that_it_had_then(shift, clock):
    listing = shift.list_train(T1, "MP 71", "MP 110").ok
    [live], then = shift.get("desk/board/", desk="South").ok["marks"], later()
    clock.wait(minutes=1)
    shift.post(f"permits/{listing['id']}/advance/", {"past": "MP 90"}).ok
    [past] = play(shift, at=then).ok["in_force"]
    assert (min(each["low"] for each in past["mark"]["spans"]), past["holds"][0]["from_mp"]) == (71_000, "71.0")
    assert {each["rising"] for each in past["mark"]["spans"]} == {live["spans"][0]["rising"]}
    assert play(shift).ok["in_force"][0]["holds"][0]["from_mp"] == "90.0"


def test_what_was_on_paper_and_entered_later_is_given_as_a_caution(shift, clock):
    train = shift.grant(shift.proceed(T1, "MP 3", "MP 15"))
    clock.wait(hours=3)
    shift.release(train, on_paper_at=later(minutes=-150)).ok
    enter(shift, "amy").ok  # MP 12 to MP 20, from two hours ago.
    enter(shift, "bob", {"ok_at": later(minutes=-140), "released_at": later(minutes=-130)}).ok

    def cautions(minutes, **query):
        found = play(shift, at=later(minutes=minutes), **query).ok["on_paper"]
        return [(each["text"].split()[0], each["text"].partition(" to ")[2][:3]) for each in found]

    freed = ("Released", "CPR")
    assert cautions(-151) == cautions(0) == cautions(-60, point="MP 25") == cautions(-60, subdivision="Quarry") == []
    assert (cautions(-150), cautions(-140), cautions(-130)) == ([freed], [freed, ("Issued", "Bob")], [freed])
    assert cautions(-120, point="MP 18") == [("Issued", "Amy")]
    assert [each["use"]["state"] for each in play(shift, point="MP 18").ok["accounts"]] == ["in_effect"]
    assert len(shift.get("audit/exceptions/", "sam", kind="entered_late").ok["results"]) == 2


def test_a_time_to_come_is_now_so_nothing_is_shown_overdue_early(shift, clock):
    shift.grant(shift.work("amy", "MP 3", "MP 8", until=later(hours=1)))
    view = play(shift, at=later(hours=2)).ok
    assert (view["at"], view["in_force"][0]["overdue"]) == (later(), False)


def test_a_question_that_cannot_be_answered_is_a_mistake(shift):
    play(shift, point="MP 900").invalid("point")
    play(shift, sequence=10**6).invalid("sequence")
    play(shift, sequence=1, at=later()).invalid("sequence")
    play(shift, subdivision="Moon").invalid("subdivision")
