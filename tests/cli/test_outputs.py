"""`--output`, and what becomes of the plan when something cannot be written."""

import json
import os
import subprocess

import pytest
from typer.testing import CliRunner

from app.cli import commands, solve_local
from tests.planning.support import example, field, harvest, harvester
from tests.referee import check_result
from tests.support.servers import HARVEST


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "request.json").write_text(json.dumps(example("week", max_evaluations=500)))
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(commands, ["solve", "request.json", *arguments])


def test_the_files_are_the_same_here_and_from_a_server(folder, sqlite_server):
    suffixes = ("csv", "XLSX", "geojson")
    for place, flags in {"here": [], "there": ["--server", sqlite_server.url]}.items():
        done = run("--json", *flags, *(f"--output={place}.{suffix}" for suffix in (*suffixes, "json")))
        assert done.exit_code == 0
        assert (folder / f"{place}.json").read_text() == done.stdout
        check_result(example("week", max_evaluations=500), json.loads(done.stdout))
    for suffix in suffixes:
        assert (folder / f"here.{suffix}").read_bytes() == (folder / f"there.{suffix}").read_bytes()
    assert len(list(folder.iterdir())) == 9


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("plan.pdf", "End its name with"),
        ("none/plan.csv", "folder does not exist"),
        ("folder.csv", "it is a folder"),
        ("./request.json", "is an input"),
        ("link.json", "is an input"),
        ("fleet.csv", "is an input"),
        ("pipe.csv", "not an ordinary file"),
        ("x" * 300 + ".csv", "File name too long"),
    ],
)
def test_a_bad_name_is_refused_before_solving(folder, monkeypatch, name, words):
    monkeypatch.delattr(solve_local, "solve_locally")
    (folder / "folder.csv").mkdir()
    (folder / "fleet.csv").touch()
    (folder / "link.json").symlink_to("request.json")
    os.mkfifo("pipe.csv")
    done = run("--harvesters", "fleet.csv", "-o", "good.csv", "-o", name)
    [line] = done.stderr.splitlines()
    assert (done.exit_code, words in line, len(list(folder.iterdir()))) == (1, True, 5)


def test_standard_input_is_an_input_too():
    with open("request.json") as request:
        done = subprocess.run(
            [HARVEST, "solve", "-", "-o", "request.json"], stdin=request, capture_output=True
        )
    assert (done.returncode, b"is an input" in done.stderr) == (1, True)


def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(folder):
    (folder / "real.csv").touch(0o600)
    (folder / "link.csv").symlink_to("real.csv")
    assert run("-o", "link.csv").exit_code == 0
    assert (folder / "real.csv").stat().st_mode & 0o777 == 0o600
    assert (folder / "real.csv").read_text("utf-8-sig").startswith("harvester,")


def test_a_full_disk_keeps_the_old_file_and_the_plan_is_still_printed(folder, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    (folder / "plan.csv").write_text("yesterday")
    done = run("-o", "plan.csv")
    assert (done.exit_code, done.stderr) == (1, "Cannot write plan.csv: No space left on device.\n")
    assert "40 fields planned" in done.stdout
    assert (folder / "plan.csv").read_text() == "yesterday"
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_silent_and_loses_no_file(sqlite_server, flags):
    reading, writing = os.pipe()
    os.close(reading)
    command = [HARVEST, "solve", "request.json", "-o", "plan.csv", "--server", sqlite_server.url, *flags]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"Wrote plan.csv\n")


def test_a_locale_without_chinese(folder, sqlite_server):
    (folder / "request.json").write_text(json.dumps(harvest([field("麦田", area_ha=1)], [harvester("东")])))
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [HARVEST, "solve", "request.json", "-o", "计划.csv", "--server", sqlite_server.url]
    done = subprocess.run(command, env=os.environ | locale, capture_output=True, check=True)
    assert r"\u4e1c: \u9ea6\u7530" in done.stdout.decode("ascii")
    assert "麦田" in (folder / "计划.csv").read_text("utf-8")
