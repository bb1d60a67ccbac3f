import pytest

from railroad.models import Employee
from tests.railway import T1, T2, T3
from tests.shift import later


def test_a_new_line_reaches_present_holders_even_mid_read_and_later_ones_on_a_line(shift):
    shift.grant(shift.proceed(T1, "12", "22"))
    shift.proceed(T2, "28", "23").ok
    shift.proceed(T3, "3", "8").ok
    slow = shift.bulletin("A", "22", "23", mph=10).ok
    assert [len(shift.notices(train, bulletin=slow["id"])) for train in (T1, T2, T3)] == [1, 1, 0]
    between = shift.work("amy", "22.2", "22.4")
    assert (between["bulletins"], between.texts["bulletins"]) == (
        [slow["id"]],
        f"Track bulletins in effect: {slow['id']} line 1.",
    )


def test_a_line_may_cover_a_point_one_track_all_tracks_or_the_whole_subdivision(shift):
    point = shift.bulletin("A", "10.5", "10.5", mph=0)
    everywhere = shift.bulletin("F", "10.4", "10.6", track=None, text="Bad footing.")
    whole = shift.bulletin("C", None, None, track=None, text="New timetable.")
    assert shift.proceed(T1, "3", "20")["bulletins"] == [point["id"], everywhere["id"], whole["id"]]
    assert shift.work("amy", "SSS Ash", "NSS Ash", track="Ash Siding")["bulletins"] == [everywhere["id"], whole["id"]]
    assert shift.work("bob", "Q2", "Q3", on="Quarry")["bulletins"] == []


def test_lines_are_voided_one_by_one_and_the_holders_are_told(shift):
    lines = [{"track": "Main", "from": mile, "to": f"{mile}.5", "mph": 10} for mile in ("14", "24")]
    bulletin = shift.post("bulletins/", {"form": "A", "subdivision": "Coast", "lines": lines}).ok
    shift.proceed(T1, "12", "18").ok
    assert [line["state"] for line in shift.on_line(bulletin, "void")["lines"]] == ["voided", "issued"]
    assert shift.notices(T1, kind="bulletin_void")
    shift.on_line(bulletin, "void").refused("wrong_state")
    assert shift.on_line(bulletin, "void", number=3).status == 404
    assert [shift.work(T1, *ends)["bulletins"] for ends in (("14", "15"), ("24", "25"))] == [[], [bulletin["id"]]]


@pytest.mark.parametrize(
    ("form", "more", "field"),
    [
        ("A", {}, "mph"),
        ("A", {"mph": -1}, "mph"),
        ("F", {}, "text"),
        ("B", {"foreman": "amy"}, "starts"),
        ("A", {"mph": 5, "until": later(hours=-1)}, "until"),
    ],
)
def test_each_form_needs_its_own_columns(shift, form, more, field):
    shift.bulletin(form, "14", "15", **more).invalid(f"lines[0].{field}")


def test_one_bad_line_issues_nothing(shift):
    shift.proceed(T1, "12", "18").ok
    lines = [{"from": "14", "to": "15", "mph": 10}, {"from": "14", "to": "Nowhere", "mph": 10}]
    shift.post("bulletins/", {"form": "A", "subdivision": "Coast", "lines": lines}).invalid("lines[1].to")
    assert (shift.get("bulletins/")["results"], shift.notices(T1)) == ([], [])


def test_track_is_not_taken_out_of_service_under_someone_else(shift):
    train = shift.proceed(T1, "12", "23").ok
    refusal = shift.bulletin("out_of_service", "22", "24", foreman="amy").refused("track_in_use", by=T1)
    assert "a stop restriction: a Form A with a speed of 0" in refusal["detail"]
    shift.act(train, "cancel").ok
    shift.form_b("bob", "23", "26").ok
    shift.bulletin("out_of_service", "22", "24", foreman="amy").refused("track_in_use", by="bob")
    shift.work("amy", "20", "23").ok
    shift.bulletin("out_of_service", "22", "23", foreman="amy").ok
    shift.form_b("cal", "21", "22.5").refused("track_out_of_service", by="amy")


def test_authority_over_track_out_of_service_needs_its_foreman(shift):
    closed = shift.bulletin("out_of_service", "22", "24", foreman="amy").ok
    shift.proceed(T1, "12", "28").refused("track_out_of_service", by="amy")
    shift.proceed(T1, "12", "28", out_of_service_permission="bob").refused("track_out_of_service")
    assert shift.proceed(T1, "12", "22")["bulletins"] == [closed["id"]]
    text = shift.proceed(T1, "12", "28", out_of_service_permission="amy").texts["out_of_service_1"]
    assert text.endswith("restricted speed, and only as Amy Adams directs.")
    shift.on_line(closed, "void", by="bob").refused("not_the_foreman")
    shift.bulletin("out_of_service", "40", "41").ok
    shift.work("amy", "40", "41", out_of_service_permission="amy").refused("track_out_of_service")


def test_comparing_track_out_of_service_does_not_make_it_a_form_b(shift):
    shift.on_line(shift.bulletin("out_of_service", "22", "24", foreman="amy").ok, "confirm", by="amy").ok
    shift.foul("bob", "22", "23").refused("track_out_of_service", by="amy")
    assert (
        "restricted speed" in shift.foul("bob", "22", "23", out_of_service_permission="amy").texts["out_of_service_1"]
    )


def test_a_short_flag_fills_its_column_of_the_printed_form(shift, client):
    bulletin = shift.bulletin("A", "20", "21", mph=10, short_flags=["21.7"], text="<i>Soft</i>").ok
    assert bulletin["lines"][0]["wording"].endswith("Flags at MP 21.7 for southward trains.")
    client.force_login(Employee.objects.get(username="amy"))
    page = client.get(f"/bulletins/{bulletin['id']}/")
    assert (page.context["directions"], page.context["rows"][0][1]) == (["north", "south"], ["", "21.7"])
    assert "<i>Soft" not in page.text


def test_a_train_gets_its_bulletins_in_route_order_with_what_has_changed(shift):
    def order():
        route = [
            {"subdivision": "Quarry", "from": "Pit", "to": "Q0"},
            {"subdivision": "Coast", "from": "50", "to": "Harbor"},
        ]
        return shift.post("bulletin-orders/", {"holder": T1, "route": route}).ok

    low, high = shift.bulletin("A", "14", "18", mph=25), shift.bulletin("A", "40", "41", mph=30)
    branch = shift.bulletin("A", "Q4", "Q5", on="Quarry", mph=5)
    shift.bulletin("A", "60", "61", mph=5).ok
    assert [row["bulletin"] for row in order()["rows"]] == [branch["id"], high["id"], low["id"]]
    shift.on_line(high, "void").ok
    slower = shift.bulletin("A", "15", "16", mph=10)
    second = order()
    assert [(row["bulletin"], row["new"]) for row in second["rows"]] == [
        (branch["id"], False),
        (low["id"], False),
        (slower["id"], True),
    ]
    assert [row["bulletin"] for row in second["voided"]] == [high["id"]]
    assert [(each["from_mp"], each["mph"]) for each in second["speeds"]] == [
        ("Q4.0", 5),
        ("16.0", 25),
        ("15.0", 10),
        ("14.0", 25),
    ]


def test_general_orders_are_numbered_in_sequence_and_acknowledged_by_each_person(shift):
    body = {"title": "Winter", "text": "Carry a shovel."}
    assert shift.post("general-orders/", body).status == 403
    first, second = (shift.post("general-orders/", body, "sam").ok for _ in range(2))
    assert (first["number"], second["number"], first["unacknowledged"]) == (1, 2, 9)
    notice = shift.notices("amy")[0]
    assert [
        shift.post(f"notices/{notice['id']}/acknowledge/", user=user).status for user in ("bob", "dora", "amy")
    ] == [404, 403, 200]
    assert shift.post(f"general-orders/{first['id']}/cancel/", user="sam")["unacknowledged"] == 8
