import pytest
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext

from ontrack.models import Briefing, Challenge, Checklist, Protection, Trip
from railroad.models import Employee
from tests.ontrack.forms import answers, wait

PAGES = {
    "briefings": "briefings",
    "protections": "protections",
    "trips": "check-ins",
    "challenges": "challenges",
    "checklists": "checklists",
}
MARKUP = "<img src=x onerror=alert(1)>"


def one_of_each(crew, user="amy"):
    """Bob has a part in all but the checklist."""
    return {
        "briefings": crew.brief(user=user, work=MARKUP).ok,
        "protections": crew.watch(user=user, place_of_safety=MARKUP).ok,
        "trips": crew.set_out(user=user, contact="bob", location=MARKUP).ok,
        "challenges": crew.challenge(user=user, reason=MARKUP).ok,
        "checklists": crew.inspect(user=user, unit=MARKUP).ok,
    }


def test_a_record_is_read_only_by_those_with_a_part_in_it_and_the_office(crew, client):
    made = one_of_each(crew)
    hidden_from = {"amy": [], "sam": [], "bob": ["checklists"], "dora": ["challenges"], "cal": list(PAGES)}
    for user, hidden in hidden_from.items():
        assert_reads(crew, client, user, made, hidden)


def assert_reads(crew, client, user, made, hidden):
    client.force_login(Employee.objects.get(username=user))
    own, overview = crew.get("current", user).ok, client.get("/safety/").text
    for kind, record in made.items():
        shown, link = kind not in hidden, f"/safety/{PAGES[kind]}/{record['id']}/"
        assert len(crew.get(kind, user).ok["results"]) == shown
        assert len(own[kind]) == (shown and user in ("amy", "bob"))
        page, listed = client.get(link), client.get(f"/safety/{PAGES[kind]}/").text
        assert crew.get(f"{kind}/{record['id']}", user).status == page.status_code == (200 if shown else 404)
        assert (link in listed, "&lt;img src=x" in page.text) == (shown, shown)
        assert MARKUP not in page.text + listed + overview
        assert (link in overview) == (shown and kind != "checklists")


def test_more_records_take_no_more_queries(crew, client):
    def queries():
        with CaptureQueriesContext(connection) as seen:
            crew.get("current", "bob").ok
            assert client.get("/safety/").status_code == 200
            for kind, page in PAGES.items():
                crew.get(kind, "sam").ok
                assert client.get(f"/safety/{page}/").status_code == 200
        return len(seen)

    client.force_login(Employee.objects.get(username="sam"))
    one_of_each(crew)
    queries()
    few = queries()
    one_of_each(crew, "cal")
    assert queries() == few


def test_the_database_refuses_to_reword_a_record(crew):
    one_of_each(crew)
    for model in (Briefing, Protection, Trip, Challenge, Checklist):
        with pytest.raises(DatabaseError), transaction.atomic():
            model.objects.update(location="Elsewhere")


def test_records_are_found_by_employee_or_place(crew, client):
    crew.inspect().ok
    crew.inspect(user="bob", location="Dune").ok
    assert [each["author"] for each in crew.get("checklists", "sam", author="BOB").ok["results"]] == ["bob"]
    client.force_login(Employee.objects.get(username="sam"))
    found = client.get("/safety/checklists/", {"q": "dune"}).text
    assert ("Bob Burke" in found, "Amy Adams" in found) == (True, False)
    assert client.get("/safety/nothing/").status_code == 404
    assert "NOT AUTHORITY" in client.get("/safety/train-activity/").text


def test_a_day_is_the_subdivisions_own_and_a_bad_search_says_why(crew, client, time_machine):
    time_machine.move_to("2027-03-02T03:00:00+00:00")
    assert crew.inspect().ok["day"] == "2027-03-01"
    client.force_login(Employee.objects.get(username="sam"))
    found = [
        "Amy Adams" in client.get("/safety/checklists/", {"day": day}).text for day in ("2027-03-01", "2027-03-02")
    ]
    assert found == [True, False]
    for query in ({"day": "2027-02-30"}, {"q": "a\0"}, {"q": "a" * 81}):
        assert 'class="callout alarm"' in client.get("/safety/checklists/", query).text


def test_the_overview_puts_alarms_first_and_leaves_out_what_is_in_order(crew, client, time_machine):
    crew.challenge().ok
    crew.inspect().ok
    crew.inspect(unit="H-2", answers=answers("light_hyrail", strobe="no"), exceptions="Dark").ok
    crew.set_out().ok
    crew.watch().ok
    wait(time_machine, minutes=31)
    client.force_login(Employee.objects.get(username="sam"))
    shown = client.get("/safety/").context
    assert [each.standing[1] for each in shown["rows"]] == ["Check-in missed", "Needs repair", "Open"]
    assert [each.title for each in shown["out"]] == ["Train approach warning"]
