"""constraints.txt agrees with pyproject.toml on every supported system."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
LINES = (ROOT / "constraints.txt").read_text().splitlines()
SYSTEMS = [
    ("linux", "x86_64"),
    ("linux", "aarch64"),
    ("darwin", "x86_64"),
    ("darwin", "arm64"),
    ("win32", "AMD64"),
]


def requirements(lines, platform, machine):
    system = {"sys_platform": platform, "platform_machine": machine}
    every = (Requirement(line) for line in lines if not line.startswith("#"))
    return [one for one in every if one.marker is None or one.marker.evaluate(system)]


def pins(*system):
    return {pin.name: exact.version for pin in requirements(LINES, *system) for exact in pin.specifier}


@pytest.mark.parametrize("system", SYSTEMS, ids="-".join)
def test_every_dependency_is_pinned_within_its_range(system):
    project, pinned = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"], pins(*system)
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in requirements(group, *system):
            if (name := canonicalize_name(wanted.name)) != project["name"]:
                assert name in pinned, f"{name} has no pin: run `make constraints`"
                assert pinned[name] in wanted.specifier, f"{name}: run `make constraints`"


def test_only_intel_macs_are_held_at_the_last_numba_with_a_wheel_for_them():
    assert [system for system in SYSTEMS if pins(*system)["numba"] == "0.62.1"] == [("darwin", "x86_64")]


def test_pins_name_no_address():
    assert [line for line in LINES if "://" in line or line.startswith("-")] == []
