"""`harvest solve` with files of fields and harvesters."""

import json
import subprocess

import pytest
from typer.testing import CliRunner

from app.cli import commands
from tests.cli.unclear_files import DATES, POLISH, two_layers
from tests.support.servers import HARVEST

FLEET = "id,travel_speed_kmh,harvest_speed_kmh,header_width_m\n01,25,6,6\n02,25,5,4.5\n"


def solve(folder, *more):
    (folder / "fields.csv").write_text("Plot code,lat,lon,area\n007,-33.51,-60.5,2\n")
    (folder / "fleet.csv").write_text(FLEET.replace("header_width_m", "Cut (m)"))
    command = [HARVEST, "solve", "--fields", "fields.csv", "--harvesters", "fleet.csv", "--json", *more]
    columns = ["--columns", "id:Plot code,header_width_m:Cut (m)"]
    return subprocess.run([*command, *columns], cwd=folder, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("is_remote", [False, True])
def test_the_command_solves_files_in_one_line(sqlite_server, tmp_path, is_remote):
    server = ["--server", sqlite_server.url] if is_remote else []
    done = solve(tmp_path, "--depot", "-33.5,-60.5", "--area-unit", "ha", "--time-limit", "0.5", *server)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert [stop["field"] for route in result["routes"] for stop in route["stops"]] == ["007"]
    assert result["distance_m"] == pytest.approx(2 * 1109.1, rel=1e-3)


@pytest.mark.parametrize(
    ("more", "advice"),
    [
        ([], "Missing: --depot"),
        (["--depot", "-33.5,-60.5"], "Settle it with --area-unit"),
        (["--depot", "151,-33", "--area-unit", "ha"], "latitude first"),
    ],
)
def test_the_command_names_the_flag_to_correct(tmp_path, more, advice):
    done = solve(tmp_path, *more)
    assert (done.returncode, advice in done.stderr) == (1, True), done.stderr


@pytest.mark.parametrize(
    ("content", "flag", "value", "settled"),
    [
        (DATES.encode(), "--date-order", "mdy", "Sun 04 Jul"),
        (POLISH, "--encoding", "windows-1250", "Leśna"),
        (two_layers(), "--layer", "parts", "2 fields planned"),
    ],
    ids=["dates", "encoding", "layer"],
)
def test_what_a_file_leaves_open_names_its_flag_and_is_settled(tmp_path, content, flag, value, settled):
    (fields := tmp_path / "fields").write_bytes(content)
    (fleet := tmp_path / "fleet.csv").write_text(FLEET)
    command = ["solve", "--fields", str(fields), "--harvesters", str(fleet), "--depot", "52,10"]
    command += ["--start", "2027-01-01T08:00Z", "--time-limit", "0.1"]
    assert flag in CliRunner().invoke(commands, command).stderr
    done = CliRunner().invoke(commands, [*command, flag, value])
    assert (done.exit_code, settled in done.stdout, flag in done.stderr) == (0, True, False), done.output
