import csv
import io

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from gateway.spreadsheets import defused
from imports.files.cells import cleaned
from railroad.models import Employee


def test_an_export_loads_into_an_empty_railroad_as_the_same_railroad(files):
    with transaction.atomic():
        files.load()
        exported = files.exported()
        transaction.set_rollback(True)
    assert exported["switches"].decode().splitlines() == files.texts["switches"].splitlines()
    assert files.load(**exported).changed
    assert files.exported() == exported
    assert not files.load().changed


def test_an_empty_railroad_exports_templates_that_import(files):
    exported = files.exported()
    assert exported["stations"] == b"subdivision,name,mp,siding\r\n"
    assert not files.load(**exported).changed


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@A1", "'@A1"),
        ("'=1", "''=1"),
        ("a;=1", "a;'=1"),
        ('Al "Red" , Jr', 'Al "Red" , Jr'),
    ],
)
def test_exported_text_is_never_a_formula_and_comes_back_the_same(loaded, name, written):
    Employee.objects.filter(username="dana").update(name=name)
    exported = loaded.exported()
    assert next(csv.DictReader(io.StringIO(exported["people"].decode("utf-8-sig"))))["name"] == written
    assert not loaded.load(**exported).changed


@given(st.text("=+-@'\"; a"))
def test_defusing_can_always_be_undone(text):
    assert cleaned(defused(text)) == " ".join(text.split())


def test_a_folder_that_cannot_be_written_gets_a_plain_message(db, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(CommandError, match="Cannot write to"):
        call_command("export_territory", str(tmp_path / "file"))
