import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
LINES = (ROOT / "constraints.txt").read_text().splitlines()


def test_every_dependency_is_pinned_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in LINES if not line.startswith("#")]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            name = canonicalize_name(wanted.name)
            versions = [exact.version for pin in pins if pin.name == name for exact in pin.specifier]
            assert versions or name == project["name"], f"{name} has no pin: run `make constraints`"
            assert all(version in wanted.specifier for version in versions), f"{name}: run `make constraints`"


def test_pins_name_no_address():
    assert [line for line in LINES if "://" in line or line.startswith("-")] == []
