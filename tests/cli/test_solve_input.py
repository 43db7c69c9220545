"""`harvest solve` with files of fields and harvesters."""

import json
import subprocess

import pytest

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
