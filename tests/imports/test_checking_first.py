"""What is worked out before the territory's lock is taken."""

import io
import itertools
from pathlib import Path

from django.core.management import call_command

import desk
from desk.diagram import plant
from imports import drawing, progress, services
from railroad import territory
from railroad.models import Station


def without_ids(value):
    if isinstance(value, dict):
        ids = ("id", "subdivision", "track")
        return {key: without_ids(each) for key, each in value.items() if key not in ids and not key.endswith("_id")}
    return list(map(without_ids, value)) if isinstance(value, list | tuple) else value


def test_the_diagram_of_unsaved_files_is_the_one_that_they_make(db):
    checked = services.check(paths=[Path(desk.__file__).parent / "demo" / "territory"], actor=None)
    unsaved = drawing.territory_of(after := checked.plan.after)
    before = [plant(unsaved, each, drawing.signaling_of(after, each)) for each in unsaved.subdivisions.values()]
    services.save(checked=checked, actor=None)
    saved = territory.current()
    assert without_ids(before) == without_ids([plant(saved, each) for each in saved.subdivisions.values()])
    assert before[0]["signals"]


def test_of_two_imports_checked_together_the_second_builds_on_the_first(loaded):
    folders = [loaded.folder(stations=f"subdivision,name,mp\nLine,Elm,{mp}") for mp in (30, 31)]
    first, second = [services.check(paths=[folder], actor=None) for folder in folders]
    services.save(checked=first, actor=None)
    assert "mp from 30.0 to 31.0" in str(services.save(checked=second, actor=None))
    assert Station.objects.get(name="Elm").position == 31_000


def test_the_command_shows_progress_only_once_it_has_taken_a_while(files, monkeypatch):
    folder = files.folder(trains="name\n" + "".join(f"TR {number}\n" for number in range(1000)))

    def told(seconds_a_look):
        clock = type("Clock", (), {"monotonic": itertools.count(step=seconds_a_look).__next__})
        monkeypatch.setattr(progress, "time", clock)
        call_command("import_territory", folder, dry_run=True, stdout=io.StringIO(), stderr=(errors := io.StringIO()))
        return errors.getvalue()

    assert told(0) == ""
    assert "Checking trains, row 500 (50%)" in told(2)
