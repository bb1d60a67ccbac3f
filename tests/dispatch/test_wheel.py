import zipfile

from tests.dispatch.wheels import NEWCOMER, build, git, repository

NOT_SHIPPED = ("benchmarks/", "docs/", "tests/", ".")


def test_the_wheel_has_every_file_of_the_product_under_one_name(tmp_path):
    source = repository(tmp_path / "source")
    with zipfile.ZipFile(build(source, tmp_path / "dist")) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = git("ls-files", cwd=source).splitlines()
    product = {name for name in files if "/" in name and not name.startswith(NOT_SHIPPED)}
    assert {NEWCOMER, "templates/base.html", "static/css/base.css"} <= product
    assert shipped == {f"clearpoint/{name}" for name in product - {"dispatch/launcher.py"} | {"__init__.py"}}
