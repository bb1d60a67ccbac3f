import os
import sys
import tempfile

from dispatch.embedded import postgres_account
from tests.dispatch.users import PACKAGES, mirror
from tests.stack import ROOT, Stack

# The copy that root makes goes to a folder of this test's, not to the machine's.
SCRIPT = """
import pathlib, sys
from dispatch.embedded import folder, postgres_account, services
postgres_account.COPIES = pathlib.Path(sys.argv[1]) / "copies"
ours = services.Services(folder.DataFolder.chosen(folder.Use.OPERATING))
ours.export()
with ours.database():
    ours.check_database()
"""


def test_postgresql_runs_from_packages_in_a_private_folder(tmp_path):
    private = tmp_path / "private"
    private.mkdir(mode=0o700)
    for folder in PACKAGES.glob(f"{postgres_account.PACKAGE}*"):
        mirror(folder, private / folder.name)
    with tempfile.TemporaryDirectory() as public:
        os.chmod(public, 0o711)
        env = {"PYTHONPATH": f"{private}{os.pathsep}{ROOT}"}
        with Stack(tmp_path / "data", command=[sys.executable, "-c", SCRIPT], env=env, umask=0o077) as stack:
            stack.run(public)
        assert os.listdir(public) == (["copies"] if os.geteuid() == 0 else [])
    assert private.stat().st_mode & 0o777 == 0o700
