import tomllib

from packaging.requirements import Requirement

from tests.stack import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def unpinned(wanted, *files):
    lines = [line for file in files for line in (ROOT / file).read_text().splitlines()]
    pins = dict(line.split("==") for line in lines if line[:1].isalnum())
    return [str(one) for one in map(Requirement, wanted) if one.name not in pins or pins[one.name] not in one.specifier]


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    assert unpinned(PROJECT["dependencies"], "requirements.txt") == []
    assert unpinned(PROJECT["optional-dependencies"]["dev"], "requirements.txt", "requirements-dev.txt") == []
