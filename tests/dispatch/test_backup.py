"""Backups of the demo, whose morning has something in the tables of every feature."""

import dataclasses
import json
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import psycopg
import pytest

from dispatch.backup import archive
from dispatch.embedded import postgres
from dispatch.embedded.folder import DataFolder
from dispatch.errors import Failure
from tests.dispatch.calls import api, paused
from tests.stack import Stack, wait_until

# A sweep that is already queued may still write this.
RESTLESS = {"notices_heartbeat"}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("demo")) as stack:
        stack.start("--demo")
        stack.token = stack.run("token", "--demo", "dispatcher").stdout.strip()
        yield stack


@pytest.fixture(scope="module")
def file(demo, tmp_path_factory):
    file = tmp_path_factory.mktemp("backups") / "Tuesday's copy.backup"
    with paused(demo, "beat"):  # Or a deadline could fire between the two.
        demo.records = records(demo)
        demo.run("backup", "--demo", file)
    return file


def records(stack):
    """Every row, trigger and index, and the next value of every sequence."""
    with psycopg.connect(stack.database_url) as database:
        tables = {name for (name,) in database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")}
        queries = {name: f'SELECT whole::text FROM "{name}" whole' for name in tables - RESTLESS}
        queries["triggers"] = "SELECT tgrelid::regclass::text, tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal"
        queries["indexes"] = "SELECT indexname FROM pg_indexes WHERE schemaname = 'public'"
        queries["sequences"] = "SELECT sequencename, last_value FROM pg_sequences"
        return {name: sorted(database.execute(query)) for name, query in queries.items()}


def start_only_the_database(stack):
    stack.folder = DataFolder(stack.data / "demo")
    stack.folder.link()
    postgres.start(stack.folder)


def altered(file, path, *, dump=lambda whole: whole, **manifest):
    """A copy with a true checksum, so that the checks behind the checksum are reached."""
    with archive.read(file) as backup:
        changed = dataclasses.replace(backup.manifest, **manifest)
        archive.write(path, changed, backup.secret_key, lambda into: into.write(dump(backup.dump.read())))
    return path


def refusal(stack, *args):
    result = stack.run(*args, check=False)
    [line] = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    return line


def test_the_demo_comes_up_with_its_morning(demo):
    assert "not-for-operating-use" in demo.log
    live = api(demo, demo.token, "authorities/?live=true")["results"]
    assert {"track_warrant", "track_and_time"} <= {each["kind"] for each in live if each["state"] == "in_effect"}
    assert {"A", "B"} <= {each["form"] for each in api(demo, demo.token, "bulletins/")["results"]}
    wait_until(lambda: json.loads(demo.get("/healthz")[1])["down"] == [], "deadlines are swept")


def test_a_restore_serves_the_same_records_with_the_same_key_and_a_whole_chain(demo, file, stack):
    assert "The journal is whole" in stack.run("restore", "--demo", file).stdout
    assert stack.running() == []
    start_only_the_database(stack)
    assert records(stack) == demo.records
    stack.start("--demo")
    assert stack.folder.key_file.read_text() == demo.folder.key_file.read_text()
    assert api(stack, demo.token, "authorities/") == api(demo, demo.token, "authorities/")
    private = [file, stack.folder.key_file, stack.folder.path, stack.folder.path / "postgres" / postgres.VERSION]
    assert [stat.S_IMODE(path.stat().st_mode) for path in private] == [0o600, 0o600, 0o700, 0o700]


def test_a_backup_taken_amid_writes_is_of_one_moment(demo, file, stack, tmp_path):
    numbers, later = count(70000), tmp_path / "later.backup"
    later.write_bytes(file.read_bytes())  # Last night's, which is replaced.
    with ThreadPoolExecutor() as pool:
        api(demo, demo.token, "trains/", {"name": f"BUSY {next(numbers)}"})
        backing_up = pool.submit(demo.run, "backup", "--demo", later)
        while not backing_up.done():
            api(demo, demo.token, "trains/", {"name": f"BUSY {next(numbers)}"})
        backing_up.result()
    assert "The journal is whole" in stack.run("restore", "--demo", later).stdout

    start_only_the_database(stack)
    [(trains,)] = stack.sql("SELECT count(*) FROM railroad_holder WHERE name LIKE 'BUSY %'")
    assert trains > 0
    assert stack.sql("SELECT count(*) FROM audit_entry WHERE summary LIKE '%BUSY %'") == [(trains,)]


def test_a_folder_with_data_is_refused_and_left_alone(demo, file, stack):
    assert "is not empty: it has postgres" in refusal(demo, "restore", "--demo", file)
    assert demo.get("/healthz")[0] == 200
    (stack.data / "demo").mkdir(parents=True)
    (stack.data / "demo" / "secret-key").write_text("another railroad's")
    assert "is not empty: it has secret-key" in refusal(stack, "restore", "--demo", file)


def test_a_change_to_any_part_of_the_file_is_found(file, tmp_path):
    whole, copy = file.read_bytes(), tmp_path / "copy"
    places = [*range(0, len(whole), len(whole) // 40), *range(len(whole) - 100, len(whole), 7)]
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in places]
    for damaged in [*flipped, *(whole[:at] for at in [55, *places]), whole + b"\n"]:
        copy.write_bytes(damaged)
        with pytest.raises(Failure, match=r"damaged|not a Clearpoint backup"), archive.read(copy):
            pass


def test_a_damaged_file_is_refused_before_anything_is_made(file, stack, tmp_path):
    (tmp_path / "short").write_bytes(file.read_bytes()[:-1000])
    assert "is damaged or cut short" in refusal(stack, "restore", "--demo", tmp_path / "short")
    assert not stack.data.exists()


def test_a_dump_that_fails_half_way_leaves_nothing_restored(file, stack, tmp_path):
    halved = altered(file, tmp_path / "halved", dump=lambda whole: whole[:-500])
    assert "pg_restore" in refusal(stack, "restore", "--demo", halved)
    assert [path.name for path in (stack.data / "demo").iterdir()] == ["run"]
    assert list(stack.data.rglob("PG_VERSION")) == []


def test_a_backup_that_does_not_fit_is_refused(file, stack, tmp_path):
    assert "Restore it with --demo" in refusal(stack, "restore", file)
    newer = altered(file, tmp_path / "newer", migrations=["claims.9999_tomorrow"])
    assert "newer Clearpoint: it has claims.9999_tomorrow" in refusal(stack, "restore", "--demo", newer)
    stack.env["CLEARPOINT_SECRET_KEY"] = "another key"
    assert "CLEARPOINT_SECRET_KEY is not the key" in refusal(stack, "restore", "--demo", file)
    assert not (stack.data / "demo" / "postgres").exists()


def test_the_key_can_be_read_with_any_zip_tool(demo, file):
    with zipfile.ZipFile(file) as members:
        assert members.read("secret-key") == demo.folder.key_file.read_bytes()


def test_backup_refuses_a_folder_without_data_and_a_file_that_is_not_its_own(stack, tmp_path):
    assert "There is no data in" in refusal(stack, "backup", tmp_path / "new")
    (tmp_path / "notes").write_text("mine")
    assert "is not a Clearpoint backup, so it is not replaced" in refusal(stack, "backup", tmp_path / "notes")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_failed_backup_keeps_the_last_good_one(file):
    def fill_the_disk(into):
        into.write(b"half")
        raise OSError("No space left on device")

    before = file.read_bytes()
    with archive.read(file) as backup, pytest.raises(OSError, match="No space"):
        archive.write(file, backup.manifest, backup.secret_key, fill_the_disk)
    assert [path.read_bytes() for path in file.parent.iterdir()] == [before]
