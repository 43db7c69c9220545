"""`harvest solve --server`: posts the request, and follows its job to the end."""

import time
from contextlib import suppress
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from app.cli.report_status import fail, interruption, progress_bar
from app.schemas.errors import ProblemDetails
from app.schemas.result import Result
from app.schemas.schedule import Schedule

TIMEOUT_S = 60
# A job outlives a restart of the service, so the command waits that long for it to come back.
OUTAGE_PATIENCE_S = 30
RETRY_INTERVAL_S = 0.5


def solve_remotely(body: bytes, server: str, key: str | None = None) -> Result:
    if not server.lower().startswith(("http://", "https://")):
        fail(f"--server must start with http:// or https://, as in http://127.0.0.1:8000. It is {server}")
    key = (key or "").strip()
    if not (key.isascii() and key.isprintable()):
        fail("The API key holds a character that no key has. Check HARVEST_API_KEY or --key.")
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    try:
        with httpx.Client(base_url=server, timeout=TIMEOUT_S, headers=headers) as client:
            response = client.post("/schedules", content=body, headers={"Content-Type": "application/json"})
            schedule = _follow(client, _read_schedule(response))
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        fail(f"Cannot reach {server}: {error}. Check --server, and that the service runs.")
    if schedule.error is not None:
        fail(f"Schedule {schedule.id} failed: {schedule.error.detail}")
    if schedule.result is None:
        fail(f"Schedule {schedule.id} was {schedule.status} before it had a plan.")
    return schedule.result


def _follow(client: httpx.Client, schedule: Schedule) -> Schedule:
    path = f"/schedules/{quote(schedule.id, safe='')}"
    with interruption() as interrupted, progress_bar() as show:
        while not schedule.status.is_finished:
            if interrupted.is_set():
                interrupted.clear()
                client.post(f"{path}/cancel")
            schedule = _read_schedule(_poll(client, path))
            show(schedule.progress.fraction, schedule.progress.best_s)
    return schedule


def _poll(client: httpx.Client, path: str) -> httpx.Response:
    deadline = time.monotonic() + OUTAGE_PATIENCE_S
    while True:
        with suppress(httpx.TransportError):
            response = client.get(path, headers={"Prefer": "wait=1"})
            if not response.is_server_error:
                return response
        if time.monotonic() >= deadline:
            fail(f"The service stopped answering. It keeps the job: fetch {path} once it is back.")
        time.sleep(RETRY_INTERVAL_S)


def _read_schedule(response: httpx.Response) -> Schedule:
    try:
        if not response.is_success:
            problem = ProblemDetails.model_validate_json(response.content)
            hint = " Give it in HARVEST_API_KEY, or with --key." if response.status_code == 401 else ""
            fail(f"The service answered {response.status_code}: {problem.detail}{hint}", problem.errors)
        return Schedule.model_validate_json(response.content)
    except ValidationError:
        fail(f"{response.url} answered {response.status_code}, but not with a schedule. Check --server.")
