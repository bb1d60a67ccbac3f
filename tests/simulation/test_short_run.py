import ast
import sys
from pathlib import Path

from tests.simulation import checker
from tests.simulation.day import Day


def test_a_short_run_breaks_no_invariant(transactional_db, shift):
    counts = Day(shift, seed=1).run(400)

    # A run in which nothing happened would break nothing either.
    assert counts["verdict: lawful"] > 150
    assert counts["verdict: unlawful"] > 20
    assert {"acknowledgement", "release", "refusal: overlap", "failure mid-write", "notice: bulletin"} <= set(counts)


def test_the_checker_imports_only_itself_and_the_standard_library():
    imported = set()
    for source in Path(checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(source.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                imported.add("." * node.level + (node.module or ""))

    assert imported
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
