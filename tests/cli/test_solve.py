import json
import signal
import subprocess
import threading

import pytest
from typer.testing import CliRunner

from app.cli import commands, solve_local
from tests.planning.support import example, field, harvest, harvester
from tests.referee import check_result
from tests.support.servers import HARVEST, free_port, wait_until


def run(request, *arguments):
    return CliRunner().invoke(commands, ["solve", "-", *arguments], input=json.dumps(request))


@pytest.fixture(params=["here", "on a server"])
def where(request):
    return [] if request.param == "here" else ["--server", request.getfixturevalue("sqlite_server").url]


def test_json_output_is_the_result_alone(tmp_path, where):
    request = example("paper-60", max_evaluations=2000)
    file = tmp_path / "request.json"
    file.write_text(json.dumps(request), encoding="utf-16")
    done = subprocess.run([HARVEST, "solve", file, "--json", *where], capture_output=True, check=True)
    check_result(request, json.loads(done.stdout))


def test_the_table_shows_routes_and_what_was_left_out(where):
    fields = [field("near", 30, harvest_time_s=3600), field("strip", length_m=9, width_m=0.5)]
    done = run(harvest(fields, [harvester(harvest_speed_kmh=60)]), *where)
    assert done.exit_code == 0
    assert done.stdout.splitlines()[4].split() == ["a", "1", "0.00", "0.1", "0:01:00", "1:00:00", "1:01:00"]
    for words in ("a: near", 'Left out (too_narrow): Field "strip"', "Warning: ", "Makespan 3660.0 s"):
        assert words in done.stdout


@pytest.mark.parametrize("area_ha", [1, -1])
def test_ids_are_never_markup_or_escapes(area_ha):
    text = "[/b]:ox:\x1b[2J\x9b\u202e"
    output = run(harvest([field(text, area_ha=area_ha)], [harvester(text)])).output
    assert "[/b]:ox:" in output
    assert not set(output) & set("\x1b\x9b\u202e")


def test_an_invalid_request_lists_its_mistakes(where):
    done = run(harvest([field("north", area_ha=-1)]), *where)
    assert (done.exit_code, done.stdout) == (1, "")
    assert done.stderr.splitlines()[1:] == [
        '  #/fields/0/area_ha: Field "north": area_ha must be above 0, not -1.'
    ]


def test_a_table_in_place_of_a_request_is_pointed_to_its_flag():
    done = CliRunner().invoke(commands, ["solve", "Fields.XLSX"])
    assert (done.exit_code, "Give Fields.XLSX with --fields" in done.stderr) == (1, True)


def test_a_closed_standard_input():
    done = subprocess.run(["sh", "-c", '"$0" solve - <&-', HARVEST], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "Cannot read standard input: it is closed.\n")


def test_a_missing_file(tmp_path):
    done = CliRunner().invoke(commands, ["solve", str(tmp_path / "none.json")])
    assert done.exit_code == 1
    assert done.stderr.endswith("none.json: No such file or directory.\n")


@pytest.mark.parametrize("address", ["http://127.0.0.1:{}", "127.0.0.1:{}", "http://127.0.0.1:port"])
def test_a_server_that_is_not_there(address):
    done = run(example("smallest"), "--server", address.format(free_port()))
    [line] = done.stderr.splitlines()
    assert done.exit_code == 1
    assert "--server" in line


def test_a_long_warm_up_is_announced(monkeypatch):
    said, heard = [], threading.Event()
    monkeypatch.setattr(solve_local, "COMPILING_NOTICE_AFTER_S", 0)
    monkeypatch.setattr(solve_local, "say", lambda message: (said.append(message), heard.set()))
    monkeypatch.setattr(solve_local, "warm_up", lambda: heard.wait(30))
    run(example("smallest", max_evaluations=1))
    assert "compiles" in said[0]


def test_ctrl_c_prints_the_best_plan_so_far(monkeypatch):
    plan_harvest = solve_local.plan_harvest

    def interrupted_at_once(*arguments, **keywords):
        signal.raise_signal(signal.SIGINT)
        return plan_harvest(*arguments, **keywords)

    monkeypatch.setattr(solve_local, "plan_harvest", interrupted_at_once)
    request = example("paper-60", time_limit_s=600)
    done = run(request, "--json")
    assert done.exit_code == 130
    check_result(request, json.loads(done.stdout))


def test_ctrl_c_cancels_the_job_on_the_server(sqlite_server, tmp_path):
    request = example("paper-60", time_limit_s=60) | {"name": "interrupted"}
    file = tmp_path / "request.json"
    file.write_text(json.dumps(request))

    def newest():
        page = sqlite_server.client.get("/schedules").json()
        return next((item for item in page["items"] if item["name"] == "interrupted"), {})

    command = [HARVEST, "solve", file, "--json", "--server", sqlite_server.url]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        wait_until(lambda: newest().get("result"), "a first plan")
        process.send_signal(signal.SIGINT)
        check_result(request, json.loads(process.communicate()[0]))
    assert (process.returncode, newest()["status"]) == (130, "cancelled")
