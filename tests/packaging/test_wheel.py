"""The wheel, built from the source distribution and installed away from the checkout."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.servers import Server, new_database

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder with the project alone in it. Its dependencies are those of this interpreter."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT], check=True)
    [wheel] = folder.glob("*.whl")
    install = ["install", "--no-deps", "--no-index", "--no-compile", "--target", folder / "site", wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    return folder / "site"


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in files if not path.name.startswith(".")}


@pytest.mark.parametrize(
    ("source", "target"),
    [("app", "app"), ("solver", "solver"), ("migrations", "app/migrations"), ("examples", "app/examples")],
)
def test_it_carries_every_file(installed, source, target):
    assert set() < files_in(ROOT / source) <= files_in(installed / target)


def test_it_claims_no_other_top_level_name(installed):
    names = {path.name for path in installed.iterdir() if path.suffix != ".dist-info"}
    assert names == {"app", "bin", "solver"}


def test_it_migrates_and_serves_from_its_own_files(installed, tmp_path):
    environment = {"PYTHONPATH": str(installed), "PYTHONVERBOSE": "1"}
    command = str(installed / "bin/harvest")
    with (
        new_database("sqlite", tmp_path) as url,
        Server(url, tmp_path, workers=0, environment=environment, command=command) as server,
    ):
        example = (installed / "app/examples/paper-60.json").read_bytes()
        assert server.client.post("/schedules", content=example).status_code == 202
        assert server.client.get("/openapi.json").status_code == 200
        for address, file in [
            ("/", "app/web/static/index.html"),
            ("/static/plan/view.js", "app/web/static/plan/view.js"),
            ("/static/example.json", "app/examples/week.json"),
        ]:
            assert server.client.get(address).content == (installed / file).read_bytes()
    # PYTHONVERBOSE logs each file that is loaded.
    assert str(installed / "app/migrations/versions") in server.log
    assert not any(f"{ROOT / package}/" in server.log for package in ("app", "migrations", "solver"))
