"""The worker's backups, of the test database, with the real pg_dump."""

import io
import json
import os

import pytest
from pyrage import x25519

from administration.models import Backup
from dispatch import tasks
from dispatch.backup import archive, encryption
from dispatch.errors import Failure
from railroad.models import Employee
from tests.stack import on_test_database


@pytest.fixture
def folder(shift, settings, tmp_path, monkeypatch):
    (folder := tmp_path / "night's $copies").mkdir()
    settings.BACKUP_FOLDER, settings.BACKUP_HOURS, settings.BACKUP_DAYS = str(folder), 6, 1
    with on_test_database(tmp_path / "data") as stack:
        for name in ("DATABASE_URL", "CLEARPOINT_SECRET_KEY"):
            monkeypatch.setenv(name, stack.env[name])
    return folder


@pytest.fixture
def wait(clock):
    def wait(**delta):
        clock.wait(worker=False, **delta)
        tasks.watch_backups()
        tasks.back_up()
        tasks.watch_backups()

    return wait


def alarms(shift):
    found = shift.get("notices/", "sam", kind="escalation", holder="sam", acknowledged="false")["results"]
    return [each["text"] for each in found]


def names(folder):
    return sorted(each.name for each in folder.iterdir())


def test_one_is_taken_when_due_and_only_its_own_old_ones_are_deleted(folder, wait, client):
    (folder / "clearpoint-20200101-000000Z.backup").write_text("Another railroad's.")
    (draft := folder / ".clearpoint-killed.partial").touch()
    os.utime(draft, (0, 0))
    wait(seconds=0)
    wait(hours=5)
    assert names(folder)[1:] == ["clearpoint-20310114-120000Z.backup"]
    client.force_login(Employee.objects.get(username="sam"))
    assert "The last good backup is 5\xa0hours old." in client.get("/settings/backups/").text
    wait(hours=1)
    wait(hours=19)
    assert [name[11:24] for name in names(folder)] == ["20200101-0000", "20310114-1800", "20310115-1300"]
    with archive.read(folder / names(folder)[-1]) as backup:
        assert backup.dump.read(5) == b"PGDMP"


def test_failures_delete_nothing_and_alarm_until_one_is_good(shift, folder, wait, client):
    wait(seconds=0)
    away = folder.rename(folder.with_name("unmounted"))
    wait(hours=6)
    assert (shift.get("backups/", "sam")["state"], alarms(shift)) == ("ok", [])
    assert "There is no folder" in shift.get("backups/", "sam")["error"]
    wait(hours=7)
    wait(minutes=1)
    [alarm] = alarms(shift)
    assert alarm.startswith("The last good backup is of 2031-01-14 0300 AKST. The last try failed: There is no folder")
    assert json.loads(client.get("/healthz").text)["backup"] == "stale"
    shift.post(f"notices/{shift.notices('sam')[0]['id']}/acknowledge/", user="sam").ok
    wait(days=1)
    assert (len(alarms(shift)), len(names(away)), Backup.objects.exclude(deleted_at=None).count()) == (1, 1, 0)

    away.rename(folder)
    shift.post("backups/take/", user="sam").ok
    wait(seconds=5)
    assert (shift.get("backups/", "sam")["state"], alarms(shift), len(names(folder))) == ("ok", [], 1)


@pytest.mark.parametrize(("hours", "told"), [(24, ["There is no backup. See Settings, Backups."]), (0, [])])
def test_a_railroad_with_no_backup_at_all_is_alarmed_unless_it_has_said_not_to_be(shift, settings, wait, hours, told):
    settings.BACKUP_FOLDER, settings.BACKUP_HOURS = "", hours
    wait(seconds=0)
    wait(hours=47)
    assert alarms(shift) == []
    wait(hours=2)
    assert alarms(shift) == told
    assert shift.post("backups/take/", user="sam").status == 403


def test_training_writes_nothing_in_the_railroads_folder(settings, folder, wait):
    settings.TRAINING = True
    wait(days=3)
    assert names(folder) == []


def test_an_encrypted_one_opens_only_whole_and_with_its_key(folder, wait, tmp_path, monkeypatch, capsys):
    encryption.make_key(key := tmp_path / "key")
    monkeypatch.setenv(*capsys.readouterr().out.splitlines()[-1].split("="))
    encryption.make_key(other := tmp_path / "other")
    with pytest.raises(Failure, match="never replaced"):
        encryption.make_key(key)
    wait(seconds=0)
    [file] = folder.iterdir()
    assert (file.suffix, b"PGDMP" in file.read_bytes(), key.stat().st_mode & 0o777) == (".age", False, 0o600)
    with archive.read(file, key_file=key) as backup:
        assert backup.dump.read(5) == b"PGDMP"
    (short := tmp_path / "short").write_bytes(file.read_bytes()[:-1])
    for path, key_file, words in [
        (file, None, "--key FILE"),
        (file, other, "is not a key that"),
        (file, file, "holds no private key"),
        (short, key, "damaged or cut short"),
    ]:
        with pytest.raises(Failure, match=words), archive.read(path, key_file=key_file):
            pass


def test_a_disk_that_fills_on_the_last_bytes_fails_the_encryption():
    class NearlyFull(io.BytesIO):
        def write(self, data):
            if self.tell() + len(data) > 200_100:
                raise OSError(28, "No space left on device")
            return super().write(data)

    with pytest.raises(OSError, match="No space"):
        encryption.encrypt(io.BytesIO(bytes(200_000)), NearlyFull(), [x25519.Identity.generate().to_public()])
