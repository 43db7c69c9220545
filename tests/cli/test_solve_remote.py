"""Answers that a healthy service never gives, from a scripted one."""

from functools import partial

import httpx
import pytest
from typer.testing import CliRunner

from app.cli import commands, solve_remote

QUEUED = {"id": "7", "status": "queued", "created_at": "2026-07-01T08:00:00Z"}
QUEUED |= dict.fromkeys(("name", "started_at", "finished_at", "error", "result"))
QUEUED |= {"progress": {"fraction": 0, "best_s": None}}
FAILED = QUEUED | {"status": "failed", "error": {"code": "worker_died", "detail": "It crashed."}}


@pytest.mark.parametrize(
    ("answers", "timeout_s", "words"),
    [
        ([(202, QUEUED), None, (503, {}), (200, FAILED)], 30, "Schedule 7 failed: It crashed."),
        ([(202, QUEUED), None], 0, "fetch /schedules/7 once it is back"),
        ([(202, QUEUED), (200, QUEUED | {"status": "cancelled"})], 30, "cancelled before it had a plan"),
        ([(200, "a web page")], 30, "not with a schedule"),
    ],
)
def test_each_failure_is_one_line(monkeypatch, answers, timeout_s, words):
    script = iter(answers)

    def answer(request):
        if (step := next(script)) is None:
            raise httpx.ConnectError("refused")
        return httpx.Response(step[0], json=step[1])

    monkeypatch.setattr(httpx, "Client", partial(httpx.Client, transport=httpx.MockTransport(answer)))
    monkeypatch.setattr(solve_remote, "OUTAGE_TIMEOUT_S", timeout_s)
    monkeypatch.setattr(solve_remote, "RETRY_INTERVAL_S", 0)
    done = CliRunner().invoke(commands, ["solve", "-", "--server", "http://127.0.0.1"], input="{}")
    [line] = done.stderr.splitlines()
    assert (done.exit_code, done.stdout) == (1, "")
    assert words in line
