import random

import pytest

from dispatch.backup import archive
from dispatch.errors import Failure
from tests.dispatch.calls import refusal


@pytest.fixture
def file(tmp_path_factory):
    file = tmp_path_factory.mktemp("backups") / "railroad.backup"
    manifest = archive.Manifest(taken_at="2026-01-01T00:00:00+00:00", use="demo", postgres=16, migrations=[])
    archive.write(file, manifest, "the key", lambda into: into.write(random.Random(1).randbytes(50_000)))
    return file


def test_a_damaged_file_is_refused_before_anything_is_made(file, stack, tmp_path):
    (tmp_path / "short").write_bytes(file.read_bytes()[:-1000])
    assert "is damaged or cut short" in refusal(stack, "restore", "--demo", tmp_path / "short")
    assert not stack.data.exists()


def test_a_change_to_any_part_of_the_file_is_found(file, tmp_path):
    whole, copy = file.read_bytes(), tmp_path / "copy"
    places = [*range(0, len(whole), len(whole) // 40), *range(len(whole) - 100, len(whole), 7)]
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in places]
    for damaged in [*flipped, *(whole[:at] for at in [55, *places]), whole + b"\n"]:
        copy.write_bytes(damaged)
        with pytest.raises(Failure, match=r"damaged|not a Clearpoint backup"), archive.read(copy):
            pass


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
