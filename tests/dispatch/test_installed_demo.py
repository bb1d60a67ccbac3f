"""The demo, served by an installed wheel, backed up and restored. It has rows in the tables of every feature."""

import dataclasses
import json
import re
import shutil
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import psutil
import psycopg
import pytest

from dispatch.backup import archive
from dispatch.embedded import postgres
from dispatch.embedded.folder import DataFolder
from tests.api import walk_through
from tests.dispatch import wheels
from tests.dispatch.calls import api, call, paused, refusal, sign_in
from tests.dispatch.users import ordinary_stack
from tests.stack import PARTS, ROOT, Stack, is_alive, wait_until

# Work that is already queued may still write these.
RESTLESS = {"notices_heartbeat", "administration_backup", "administration_backupplan"}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    home = tmp_path_factory.mktemp("installed")
    command = wheels.install(wheels.build(wheels.repository(home / "source"), home / "dist"), home / "venv")
    shutil.rmtree(home / "source")
    (home / "run").symlink_to(command)
    wheels.plant_stranger(home / "elsewhere" / "railroad")
    with Stack(home / "data", command=[command], cwd=home / "elsewhere", env={"PYTHONPATH": ""}) as stack:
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
        queries["sequences"] = "SELECT sequencename, last_value FROM pg_sequences WHERE sequencename !~ '_backup_'"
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


def test_the_demo_comes_up_with_its_morning(demo):
    assert "not-for-operating-use" in demo.log
    live = api(demo, demo.token, "authorities/?live=true")["results"]
    assert {"track_warrant", "track_and_time"} <= {each["kind"] for each in live if each["state"] == "in_effect"}
    assert {"A", "B"} <= {each["form"] for each in api(demo, demo.token, "bulletins/")["results"]}
    wait_until(lambda: json.loads(demo.get("/healthz")[1])["down"] == [], "deadlines are swept")


def test_the_demo_backs_itself_up_in_its_own_folder(demo):
    [file] = wait_until(lambda: list(demo.folder.path.glob("backups/*.backup")), "the worker has taken a backup")
    with archive.read(file) as backup:
        assert backup.manifest.use == "demo"


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="The walk-through needs curl and jq.")
def test_the_api_walk_through_gives_the_output_that_it_shows(demo):
    shown, printed = walk_through.shown_and_printed(demo, demo.data.parent)
    assert printed == shown


def test_every_static_file_is_served(demo):
    files = [path.relative_to(ROOT) for path in (ROOT / "static").rglob("*") if path.is_file()]
    assert files
    assert [path for path in files if call(demo, f"/{path}").body != (ROOT / path).read_bytes()] == []


@pytest.mark.parametrize("user", ["dispatcher", "supervisor", "foreman"])
def test_the_pages_in_each_users_navigation_are_served_with_their_files(demo, user):
    signed_in, wanted, seen = sign_in(demo, user, "not-for-operating-use"), {"/account/"}, set()
    while wanted:
        seen.add(path := wanted.pop())
        page = call(demo, path, headers=signed_in)
        assert page.status in (200, 302), path
        assert "/sign-in/" not in page.getheader("Location", ""), path
        menus = " ".join(re.findall(r"<header.*?</header>", page.text, re.DOTALL))
        links = re.findall(r'href="(/[^"?#]*)"', menus) + re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text)
        wanted |= {*links, page.getheader("Location", path)} - seen
    assert {"/", "/static/css/base.css"} < seen


def test_the_demo_is_not_served_as_a_real_railroad(demo, stack):
    assert [path.name for path in demo.data.iterdir()] == ["demo"]
    stack.env["DATABASE_URL"] = demo.database_url
    assert "Serve it with --demo" in refusal(stack, "serve", "--port", 0)


def test_a_restore_has_the_same_records_with_the_same_key_and_a_whole_chain(demo, file, stack):
    assert "The journal is whole" in stack.run("restore", "--demo", file).stdout
    assert stack.running() == []
    start_only_the_database(stack)
    assert records(stack) == demo.records
    assert stack.folder.key_file.read_text() == demo.folder.key_file.read_text()
    private = [file, stack.folder.key_file, stack.folder.path, stack.folder.path / "postgres" / postgres.VERSION]
    assert [stat.S_IMODE(path.stat().st_mode) for path in private] == [0o600, 0o600, 0o700, 0o700]


def test_an_ordinary_user_restores_serves_and_stops_leaving_nothing_running(demo, file):
    with ordinary_stack() as stack:
        copy = stack.data.with_name("copy.backup")
        shutil.copyfile(file, copy)
        copy.chmod(0o644)
        stack.run("restore", "--demo", copy)
        stack.start("--demo")
        assert api(stack, demo.token, "authorities/") == api(demo, demo.token, "authorities/")
        wait_until(lambda: json.loads(stack.get("/healthz")[1])["down"] == [], "deadlines are swept")
        assert stack.running() == PARTS
        assert {psutil.Process(stack.pid(part)).uids().real for part in PARTS} == {stack.data.stat().st_uid} != {0}
        family = stack.family()
        assert stack.stop() == 0
        assert not any(map(is_alive, family))
        assert "Traceback" not in stack.log, stack.log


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
