from tests.field.conftest import Phone
from tests.ontrack.forms import wait
from tests.railway import T1, T2

BROKEN_RAIL = {"subdivision": "Coast", "track": "Main", "from": "14.2", "description": "Broken rail"}


def attention(shift):
    return [each for each in shift.get("desk/board/", desk="South")["attention"] if each["title"] == "Defect"]


def test_a_defect_with_a_speed_is_protected_at_once_and_a_retry_adds_nothing(shift, amy):
    shift.work("bob", "MP 12", "MP 18").ok
    first, again = (amy.post("defects/", BROKEN_RAIL | {"mph": 0}, headers={"Idempotency-Key": "k"}) for _ in range(2))
    assert first.ok == again.ok
    [notice] = shift.notices("bob", bulletin=first["bulletin"])
    assert notice["text"].endswith("Broken rail. Flags are not displayed.")
    assert len(attention(shift)) == 1


def test_a_defect_alarms_the_desk_until_its_own_dispatcher_has_reviewed_it(shift, amy):
    defect = amy.post("defects/", BROKEN_RAIL).ok
    assert [each["urgency"] for each in attention(shift)] == [1]
    assert Phone("bob").get("defects/")["results"] == []
    path, review = f"defects/{defect['id']}/review/", {"action": "Welder called", "mph": 10}
    assert shift.post(path, review, "dean").status == 403
    [line] = shift.get(f"bulletins/{shift.post(path, review).ok['bulletin']}/")["lines"]
    assert (line["from"], line["mph"], attention(shift)) == ("14.2", 10, [])
    shift.post(path, review).refused("wrong_state")
    amy.post("defects/", BROKEN_RAIL | {"from": "Nowhere"}).invalid("from")


def test_a_defect_with_no_speed_is_told_to_everyone_on_that_track_until_its_review(shift, amy, time_machine):
    shift.grant(shift.proceed(T1, "MP 12", "MP 14.2"))
    defect = amy.post("defects/", BROKEN_RAIL).ok
    [notice] = shift.notices(T1)
    assert "still to review it: Broken rail" in notice["text"]
    assert shift.proceed(T2, "MP 18", "MP 14.2").ok["bulletins"] == [notice["bulletin"]]
    shift.acknowledge_notices(T1)
    assert shift.get("audit/", "sam", subdivision="Coast", milepost="14.2", event="defect").ok["results"]

    def chased():
        return [
            each for each in shift.get("notices/", "sam", acknowledged="false")["results"] if "not rev" in each["text"]
        ]

    wait(time_machine, minutes=11)
    assert len(chased()) == 1
    shift.post(f"defects/{defect['id']}/review/", {"action": "Only a shadow"}).ok
    assert (chased(), len(shift.notices(T1, kind="bulletin_void"))) == ([], 1)
