import os
import subprocess
import sys
from importlib import resources

from tests.stack import ROOT

ASK = """
import datetime, importlib, sys, zoneinfo
zoneinfo.ZoneInfo("America/Vancouver")  # Whatever was read first must not linger.
for module in sys.argv[1:]:
    importlib.import_module(module)
print(datetime.datetime(2026, 7, 1, tzinfo=zoneinfo.ZoneInfo("America/Vancouver")).strftime("%z"))
"""


def test_zones_come_from_the_pinned_data_whatever_the_system_has(tmp_path):
    (tmp_path / "America").mkdir()
    (tmp_path / "America/Vancouver").write_bytes(resources.files("tzdata").joinpath("zoneinfo/Asia/Tokyo").read_bytes())

    def offset(*modules):
        env = os.environ | {"PYTHONTZPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", ASK, *modules], env=env, cwd=ROOT, text=True).strip()

    assert (offset(), offset("dispatch.settings")) == ("+0900", "-0700")
