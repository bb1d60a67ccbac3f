"""The JavaScript lint, run on a copy that has no git history."""

import shutil
import subprocess

import pytest

from tests.stack import PATIENCE_SECONDS, ROOT

pytestmark = pytest.mark.skipif(not shutil.which("npx"), reason="The linter comes from npm.")
BAD = 'import { a, b, c } from "./good.js";\n\nexport const d = () => a(c, misspelt);\n'


def test_a_bad_new_file_fails_and_one_of_the_first_release_is_left_alone(tmp_path):
    def lint():
        return subprocess.run([tmp_path / ".ci/lint-js"], capture_output=True, text=True, timeout=PATIENCE_SECONDS)

    shutil.copytree(ROOT / ".ci", tmp_path / ".ci")
    shutil.copy(ROOT / "biome.json", tmp_path)
    folder = tmp_path / "static/lib"
    folder.mkdir(parents=True)
    (folder / "good.js").write_text("export const a = () => document.title;\nexport const b = 2;\n")
    (folder / "dom.js").write_text(BAD)
    passed = lint()
    assert passed.returncode == 0, passed.stderr
    assert "Checked 1 file" in passed.stdout + passed.stderr

    (folder / "new file.js").write_text(BAD)
    failed = lint()
    assert failed.returncode == 1
    for rule in ("noUndeclaredVariables", "noUnusedImports", "noUnresolvedImports"):
        assert f"lint/correctness/{rule}" in failed.stderr
    assert "dom.js" not in failed.stderr
