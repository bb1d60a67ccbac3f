import io
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from knox.auth import TokenAuthentication
from knox.models import AuthToken

from audit.models import Entry
from railroad.services import save_employee
from rulebook.errors import BadInput


@pytest.fixture(autouse=True)
def people(db):
    return [
        save_employee(username=name, name=name.title(), initials="XX", role="employee") for name in ("ada", "brook")
    ]


def run(*args):
    call_command(*args, stdout=(output := io.StringIO()))
    return output.getvalue().splitlines()


def journal():
    return str(list(Entry.objects.values()))


def test_tokens_come_one_a_line_in_order_and_stay_out_of_the_journal():
    tokens = run("token", "brook", "ADA")
    owners = [TokenAuthentication().authenticate_credentials(token.encode())[0].username for token in tokens]
    assert owners == ["brook", "ada"]
    assert Entry.objects.filter(event="token.issued").count() == 2
    assert not any(token[:8] in journal() for token in tokens)
    assert not AuthToken.objects.exclude(expiry=None).exists()


def test_one_unknown_name_makes_no_token_and_suggests_the_nearest():
    with pytest.raises(BadInput, match="Did you mean brook"):
        run("token", "ada", "brok")
    assert not AuthToken.objects.exists()


def test_someone_who_has_left_gets_no_token():
    save_employee(username="brook", is_active=False)
    with pytest.raises(BadInput, match="no longer active"):
        run("token", "ada", "brook")
    assert not AuthToken.objects.exists()


def test_a_token_can_expire():
    before = timezone.now()
    run("token", "ada", "--days", "30")
    assert before <= AuthToken.objects.get().expiry - timedelta(days=30) <= timezone.now()


@pytest.mark.parametrize("days", ["0", "-1", "9999999999"])
def test_an_impossible_lifetime_is_refused(days):
    with pytest.raises(CommandError, match="from 1 to"):
        run("token", "ada", "--days", days)


def test_revoking_takes_all_of_one_persons_tokens():
    run("token", "ada", "ada", "brook")
    assert run("token", "ada", "--revoke") == ["ada: 2 revoked"]
    assert AuthToken.objects.get().user.username == "brook"
    assert Entry.objects.get(event="token.revoked").data == {"username": "ada", "count": 2}


def test_a_password_is_the_first_line_of_standard_input(people, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(" clear the main \r\nignored\n"))
    run("password", "ada")
    people[0].refresh_from_db()
    assert people[0].check_password(" clear the main ")
    assert "password.set" in journal()
    assert "clear the main" not in journal()


@pytest.mark.parametrize(("typed", "reason"), [("", "too short"), ("short\n", "too short"), ("password123", "common")])
def test_a_weak_password_is_refused(people, monkeypatch, typed, reason):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    with pytest.raises(BadInput, match=reason):
        run("password", "ada")
    people[0].refresh_from_db()
    assert not people[0].has_usable_password()


def test_at_a_terminal_the_password_is_typed_twice(monkeypatch):
    typed = iter(["clear the main", "clear the mane"])
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("dispatch.management.commands.password.getpass", lambda prompt: next(typed))
    with pytest.raises(CommandError, match="differ"):
        run("password", "ada")
