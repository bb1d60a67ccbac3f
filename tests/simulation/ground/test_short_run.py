import ast
import sys
from pathlib import Path

from tests.simulation import ground

WIRING = {"server.py", "conftest.py", "test_short_run.py", "test_planted_faults.py"}


def test_a_shift_is_worked_and_wound_down_with_no_failure(tally):
    world = tally.work(seed=1)

    assert [str(failure) for failure in world.failures] == []
    # A shift in which nothing happened would not fail either.
    assert world.counts["verdict: accept"] > 100
    assert world.counts["verdict: refuse"] > 5
    steps = ("train moves", "gang moves", "release", "request for a replacement", "notice acknowledged by radio")
    assert [name for name in steps if not world.counts[f"step: {name}"]] == []


def test_only_the_line_to_the_server_imports_from_clearpoint():
    imported = set()
    for source in Path(ground.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text())) if source.name not in WIRING else ():
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{alias.name}" for alias in node.names}

    others = {name for name in imported if name.partition(".")[0] not in sys.stdlib_module_names}
    ours = {name for name in others if name.startswith(("tests.simulation.ground.", "tests.simulation.checker."))}
    assert others - ours == {"tests.database", "tests.railway", "time_machine"}
