"""Runs each page's curl commands, in order and in one shell, against a real server."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from app.schemas.evaluation import PlannedStop, Violation
from app.schemas.replan import FieldInProgress, Outage, ReplanRequest
from app.schemas.request import ScheduleRequest
from app.schemas.schedule import Schedule
from tests.planning.support import example
from tests.referee import check_result
from tests.support.servers import skip_or_fail

ROOT = Path(__file__).parents[2]
DOCUMENTED_SERVER = re.compile(r"(?:http://)?(?:127\.0\.0\.1|localhost):8000")
# An error status must end the script, and neither a proxy nor a .curlrc may redirect a call.
STRICT_SHELL = """
set -euo pipefail
curl() { command curl --disable --noproxy '*' --fail --silent --show-error "$@"; }
"""


def code_blocks(page, languages):
    blocks = re.findall(r"^ *```(\w*)\n(.*?)^ *```$", page.read_text(), re.MULTILINE | re.DOTALL)
    return [code for language, code in blocks if language in languages]


def curl_commands(page):
    commands, pending = [], ""
    for line in "".join(code_blocks(page, ("", "sh", "bash", "shell"))).splitlines(keepends=True):
        if pending or re.search(r"\bcurl ", line):
            pending += line
            if is_complete(pending):
                commands.append(pending)
                pending = ""
    assert not pending, f"{page.name} has an unfinished command"
    return commands


def is_complete(command):
    try:
        shlex.split(command, comments=True)
    except ValueError:
        return False
    return not command.rstrip().endswith(("\\", "|"))


def run_page(page, server):
    """Returns the JSON answers that the page's commands print."""
    if not shutil.which("curl"):
        skip_or_fail("curl is not installed")
    commands = curl_commands(page)
    for command in commands:
        assert DOCUMENTED_SERVER.search(command), f"this does not call the documented address: {command}"
        assert "://" not in DOCUMENTED_SERVER.sub("", command), f"this calls another host: {command}"
    script = STRICT_SHELL + DOCUMENTED_SERVER.sub(server.url, "echo\n".join(commands))
    done = subprocess.run(["bash", "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines() if line.startswith('{"')]


def test_the_readme_gives_a_plan_for_the_papers_case(sqlite_server):
    schedule = run_page(ROOT / "README.md", sqlite_server)[0]
    assert schedule["status"] == "succeeded"
    check_result(example("paper-60"), schedule["result"])


def test_the_api_page_does_what_it_says(sqlite_server):
    smallest, _, finished, request, page, cancelled, _ = run_page(ROOT / "docs/api.md", sqlite_server)
    check_result(example("smallest"), smallest["result"])
    check_result(request, finished["result"])
    assert page["items"][0]["id"] == finished["id"]
    assert cancelled == finished
    assert sqlite_server.client.get(f"/schedules/{finished['id']}").status_code == 404


def test_the_week_is_planned_replanned_and_compared_as_its_page_says(sqlite_server):
    week, replan, own = run_page(ROOT / "docs/harvest-week.md", sqlite_server)
    check_result(json.loads((ROOT / "examples/week.json").read_text()), week["result"])
    stops = [stop for route in week["result"]["routes"] for stop in route["stops"]]
    assert week["result"]["unassigned"] == []
    assert sum(stop["field"] == "great-plain" for stop in stops) > 1
    check_result(sqlite_server.client.get(f"/schedules/{replan['id']}/request").json(), replan["result"])
    assert "red" in {change["from"] for change in replan["result"]["changes"]}
    assert [(one["code"], one["field"]) for one in own["violations"]] == [("crop", "mill-piece")]


def test_the_commands_of_every_other_page_succeed(sqlite_server):
    pages = sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs/api.md", ROOT / "docs/harvest-week.md"})
    assert any(map(curl_commands, pages))
    for page in pages:
        run_page(page, sqlite_server)


def test_the_documented_error_is_the_real_one(sqlite_server):
    request = example("smallest")
    request["fields"][0]["area"] = 1
    [documented] = code_blocks(ROOT / "docs/api.md", ("json",))
    assert sqlite_server.client.post("/schedules", json=request).json() == json.loads(documented)


@pytest.mark.parametrize("model", [ReplanRequest, FieldInProgress, Outage, PlannedStop, Violation])
def test_the_replanning_page_names_every_key(model):
    text = (ROOT / "docs/replanning.md").read_text()
    assert [key for key in model.model_fields if f"`{key}`" not in text] == []


@pytest.mark.parametrize("model", [ScheduleRequest, Schedule])
def test_the_api_page_names_every_key(model):
    schema, text = model.model_json_schema(), (ROOT / "docs/api.md").read_text()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    assert {key for key in keys if not re.search(f'[`"]{key}[`"]', text)} == set()
