import pytest
import time_machine

from tests.railway import T1
from tests.shift import joint, later, limit


def typed(shift, line, on="Coast"):
    return shift.post("desk/compose/", {"line": line, "subdivision": on}).ok


def ends(request):
    return [
        tuple(each[key] for key in ("subdivision", "track", "from", "to", "movement")) for each in request["limits"]
    ]


@pytest.mark.parametrize(
    ("line", "holder", "limits"),
    [
        ("CPR 1 proceed Ash to Beech", T1, [("Coast", "Main", "Ash", "Beech", "proceed")]),
        ("cpr1 PROCEED from mp 3 to 8", T1, [("Coast", "Main", "mp 3", "8", "proceed")]),
        (
            "Amy Adams work between 10.2 and 10.8 on ash siding",
            "amy",
            [("Coast", "ash siding", "10.2", "10.8", "work_between")],
        ),
        ("burke work Q1 to Pit", "bob", [("Quarry", "Main", "Q1", "Pit", "work_between")]),
        (
            "1 proceed Cove to Cove Jct, proceed Q0 to Q5",
            T1,
            [("Coast", "Main", "Cove", "Cove Jct", "proceed"), ("Quarry", "Main", "Q0", "Q5", "proceed")],
        ),
        ("cal track and time 82 to 86 on Main 2 for 2 hours", "cal", [("Coast", "Main 2", "82", "86", "work_between")]),
        ("cal foul time CP 88 for 30 min", "cal", [("Coast", "", "", "", "work_between")]),
    ],
)
def test_a_line_becomes_a_lawful_request(shift, line, holder, limits):
    answer = typed(shift, line)
    assert (answer["request"]["holder"], ends(answer["request"]), answer["check"]["lawful"]) == (holder, limits, True)
    shift.post("authorities/", answer["request"] | {"blocks_applied": True}).ok


@pytest.mark.parametrize(
    ("line", "prompt"),
    [
        ("", "Who is it for?"),
        ("CPR 1", "Proceed, work"),
        ("CPR 1 proceed", "From where?"),
        ("CPR 1 proceed Ash to", "To where?"),
        ("amy work 3 to 8 joint bob", "Between which"),
    ],
)
def test_an_unfinished_line_asks_for_what_comes_next(shift, line, prompt):
    answer = typed(shift, line)
    assert (answer["prompt"][: len(prompt)], answer["request"]) == (prompt, None)


@pytest.mark.parametrize(
    "line",
    [
        "CPR 1 proceed Ash to Beech hold mian",
        "CPR 1 proceed Ash to Beech hold main please",
        "CPR 1 proceed Ash to Beech hold main clear main",
        "CPR 1 proceed Ash to Beech to Cove",
        "CPR 1 proceed Ash to Beech until 25",
        "CPR 1 proceed Ash to Beech until 9999-12-31 2359",
        "CPR 1 proceed Ash to Beech void 99999",
        "CPR 1 behind CPR 2 proceed Ash to Beech",
        "CPR 1 proceed Ash to Beech foul 3 to 4",
        "CPR 1 proceed Ash to Beech speed fast",
    ],
)
def test_no_word_is_ever_dropped(shift, line):
    answer = typed(shift, line)
    assert (bool(answer["error"]), answer["request"]) == (True, None)


def test_the_band_is_drawn_before_the_holder_is_named(shift):
    answer = typed(shift, "proceed Ash to Beech ")
    assert [(span["low"], span["high"]) for span in answer["marks"][0]["spans"]] == [(10_950, 30_050)]
    assert answer["suggestions"][0]["line"] == "CPR 1 proceed Ash to Beech "


def test_a_half_typed_name_is_completed(shift):
    assert typed(shift, "CPR 1 proceed Ash to Be")["suggestions"][0]["line"] == "CPR 1 proceed Ash to Beech "
    assert typed(shift, "CPR 1 pro")["suggestions"][0]["line"] == "CPR 1 proceed "
    assert (
        typed(shift, "CPR 1 proceed Ash to Beech hol")["suggestions"][0]["line"]
        == "CPR 1 proceed Ash to Beech hold main "
    )


def test_the_line_for_a_replacement_gives_back_every_term(shift):
    shift.proceed(T1, "3", "9").ok
    terms = {
        "speeds": [{"mph": 10, "from": "4", "to": "5"}],
        "may_leave_reversed": ["NSS Ash"],
        "instructions": ["Work to rule; hold main.", "Two."],
    }
    with time_machine.travel("2027-01-05T20:00Z"):
        limits = limit("3", "12"), limit("Q1", "Q2", on="Quarry")
        old = shift.grant(
            shift.issue("amy", *limits, behind=[T1], until=later(hours=30), **terms, **joint("bob", "3", "5"))
        )
        line = shift.get(f"desk/replacement/{old['id']}/", subdivision="Coast")["line"]
        new = shift.post("authorities/", typed(shift, line)["request"] | {"shared": "not_shared"})
    assert [text for key, text in new.texts.items() if key != "void"][1:-1] == list(old.texts.values())[1:-1]
