"""Ctrl-C at each stage, and the progress bar in a real terminal."""

import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import httpx
import pytest
from typer.testing import CliRunner

from app.cli import commands, solve_local, solve_remote
from tests.cli.test_solve_remote import QUEUED
from tests.planning.support import example, solved
from tests.referee import check_result
from tests.support.servers import HARVEST

LONG = example("week", time_limit_s=600)


@pytest.mark.parametrize("is_remote", [False, True])
def test_a_terminal_shows_the_best_finish_and_ctrl_c_writes_the_files(tmp_path, request, is_remote):
    (tmp_path / "week.json").write_text(json.dumps(LONG))
    command = [HARVEST, "solve", "week.json", "-o", "plan.json", "-o", "plan.csv"]
    command += ["--server", request.getfixturevalue("sqlite_server").url] if is_remote else []
    screen, terminal = pty.openpty()
    shown, environment = b"", os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=terminal, stderr=terminal
    ) as process:
        os.close(terminal)
        while b"Best so far: done " not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert (process.returncode, b"Stopped early" in shown, b"Traceback" in shown) == (130, True, False)
    result = json.loads((tmp_path / "plan.json").read_text())
    check_result(LONG, result)
    stops = sum(len(route["stops"]) for route in result["routes"])
    assert len((tmp_path / "plan.csv").read_bytes().splitlines()) == 1 + stops


def test_ctrl_c_while_compiling_gives_the_first_plan(tmp_path, monkeypatch):
    monkeypatch.setattr(solve_local, "warm_up", partial(signal.raise_signal, signal.SIGINT))
    file = tmp_path / "plan.json"
    done = CliRunner().invoke(commands, ["solve", "-", "-o", str(file)], input=json.dumps(LONG))
    assert done.exit_code == 130
    check_result(LONG, json.loads(file.read_text()))


def test_a_second_ctrl_c_while_compiling_gives_up():
    code = (
        "import signal; from app.cli import main, solve_local;"
        "solve_local.warm_up = lambda: [signal.raise_signal(signal.SIGINT) for _ in range(2)]; main()"
    )
    command = [sys.executable, "-c", code, "solve", "-"]
    done = subprocess.run(command, input=json.dumps(LONG), capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.splitlines()[1:]) == (
        130,
        "",
        ["Stopped with no plan."],
    )


def follow(monkeypatch, schedules, presses=1):
    """Presses Ctrl-C at the first look at a scripted job. Also returns the job as it was cancelled."""
    seen, cancelled = [], []

    def answer(request):
        if request.url.path.endswith("/cancel"):
            cancelled.append(seen[-1])
        elif not cancelled:
            seen.append(schedules[min(len(seen), len(schedules) - 1)])
            for _ in range(presses if len(seen) == 2 else 0):
                signal.raise_signal(signal.SIGINT)
        return httpx.Response(200, json=seen[-1] | ({"status": "cancelled"} if cancelled else {}))

    monkeypatch.setattr(httpx, "Client", partial(httpx.Client, transport=httpx.MockTransport(answer)))
    arguments = ["solve", "-", "--json", "--server", "http://127.0.0.1"]
    return CliRunner().invoke(commands, arguments, input=json.dumps(example("smallest"))), cancelled


def test_ctrl_c_waits_for_a_servers_first_plan(monkeypatch):
    monkeypatch.setattr(solve_remote, "QUEUED_TIMEOUT_S", 0)
    running = QUEUED | {"status": "running"}
    planned = running | {"result": solved(example("smallest"))}
    done, cancelled = follow(monkeypatch, [QUEUED, running, running, planned])
    assert (done.exit_code, cancelled, json.loads(done.stdout)) == (130, [planned], planned["result"])


@pytest.mark.parametrize(
    ("presses", "timeout_s", "message"),
    [(1, 0, "Schedule 7 was cancelled before it had a plan."), (2, 600, "Stopped with no plan.")],
)
def test_a_job_that_never_starts_is_not_left_in_the_queue(monkeypatch, presses, timeout_s, message):
    monkeypatch.setattr(solve_remote, "QUEUED_TIMEOUT_S", timeout_s)
    done, cancelled = follow(monkeypatch, [QUEUED], presses)
    assert (done.exit_code, done.stdout, cancelled) == (130, "", [QUEUED])
    assert done.stderr.splitlines() == [message]
