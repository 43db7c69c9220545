"""`harvest solve` with dates: the flags for the calendar, and values that the shell splits."""

import json

import pytest
from typer.testing import CliRunner

from app.cli import commands
from app.cli.solve_input import Sources, request_body
from app.schemas.parsing import parse_request
from tests.planning.support import harvest


@pytest.mark.parametrize("calendar", [None, {"start_at": "2027-07-01T08:00Z"}])
def test_the_command_keeps_a_table_s_dates_only_beside_a_calendar(tmp_path, capsys, calendar):
    (table := tmp_path / "fields.csv").write_text("id,x,y,area_ha,crop,due_at\na,100,200,3,rye,2027-07-03\n")
    (request := tmp_path / "request.json").write_text(json.dumps(harvest([]) | {"calendar": calendar}))
    [field] = parse_request(request_body(Sources(str(request), str(table), None, None, {}, {}))).fields
    assert (field.crop, field.due_at) == ("rye", calendar and "2027-07-03")
    assert ("dates are not used" in capsys.readouterr().err) == (calendar is None)


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """Runs a command line, split as a shell does, on a field at the depot that takes 6 h from 12 July."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.csv").write_text("id,lat,lon,harvest_time_s,ready_at\na,52.74,-13.7,21600,2027-07-12\n")
    (tmp_path / "h.csv").write_text("id,travel_speed_kmh,harvest_speed_kmh,header_width_m\n1,25,6,6\n")
    files = ["solve", "--fields", "f.csv", "--harvesters", "h.csv"]
    return lambda line: CliRunner().invoke(commands, [*files, *line.split(), "--json"])


@pytest.mark.parametrize(
    "depot", [" 52.74, -13.70", "=52.74, -13.70", " 52.74 , -13.70", " 52.74 -13.70", " 52,74; -13,70"]
)
def test_a_depot_with_a_space_needs_no_quotes(solve, depot):
    done = solve(f"--depot{depot}")
    assert done.exit_code == 0, done.stderr
    assert json.loads(done.stdout)["distance_m"] == 0


@pytest.mark.parametrize(
    ("flags", "finish_at"),
    [
        ("--start 2027-07-10 --timezone Europe/Berlin", "2027-07-12T06:00:00+02:00"),
        ("--start 2027-07-12 09:30 --timezone Asia/Shanghai", "2027-07-12T15:30:00+08:00"),
        (
            "--start 2027-07-10T08:00Z --working-hours 08:00-12:00 --working-hours 13:00 - 20:00",
            "2027-07-12T15:00:00+00:00",
        ),
        ("--start 2027-07-10T08:00Z --working-hours 8-12", "2027-07-13T10:00:00+00:00"),
    ],
)
def test_the_calendar_s_flags_put_a_table_s_dates_to_use(solve, flags, finish_at):
    done = solve(f"--depot 52.74,-13.7 {flags}")
    assert done.exit_code == 0, done.stderr
    assert json.loads(done.stdout)["finish_at"] == finish_at


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--working-hours 08:00-20:00", "--working-hours needs --start"),
        ("--start 2027-07-10", "--timezone Europe/Berlin"),
        ("--start 10/7/2027", "--start must be an ISO 8601 time"),
        ("--start 2027-07-10 --timezone Berlin", 'Did you mean "Europe/Berlin"?'),
        ("--start 2027-07-10T08:00Z --working-hours 08:00", "--working-hours takes FROM-TO"),
        ("--start 2027-07-10T08:00Z --working-hours 08:00-25:00", "--working-hours must be a time of day"),
    ],
)
def test_a_wrong_calendar_names_its_flag(solve, flags, advice):
    done = solve(f"--depot 52.74,-13.7 {flags}")
    assert (done.exit_code, advice in done.stderr) == (1, True), done.stderr


def test_flags_replace_only_their_keys_of_a_request(tmp_path):
    calendar = {"start_at": "2027-07-01", "timezone": "Europe/Paris", "pauses": []}
    (file := tmp_path / "request.json").write_text(json.dumps(harvest([]) | {"calendar": calendar}))
    options = {"promptness": 0, "when_short": None}
    request = json.loads(request_body(Sources(str(file), None, None, None, options, {}, start="2027-07-05")))
    assert request["calendar"] == calendar | {"start_at": "2027-07-05"}
    assert request["options"] == {"max_evaluations": 500, "promptness": 0}
