"""`harvest solve --server`: posts the request, and follows its job to the end."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from urllib.parse import quote

import httpx
import typer
from pydantic import ValidationError

from app.cli.console import INTERRUPTED_EXIT_CODE, Interruption, fail, progress_bar, say
from app.cli.outputs import ExportError, SolveOutcome
from app.formats.exporters import MEDIA_TYPES, Suffix
from app.schemas.errors import ProblemDetails
from app.schemas.schedule import Schedule

TIMEOUT_S = 60
# A job outlives a restart of the service, so the command waits that long for it to come back.
OUTAGE_TIMEOUT_S = 30
RETRY_INTERVAL_S = 0.5
# After Ctrl-C, a job that is still queued gets this long to start and make a first plan.
QUEUED_TIMEOUT_S = 5
CANCEL_TIMEOUT_S = 3


def solve_remotely(body: bytes, server: str, key: str | None, interruption: Interruption) -> SolveOutcome:
    if not server.lower().startswith(("http://", "https://")):
        fail(f"--server must start with http:// or https://, as in http://127.0.0.1:8000. It is {server}")
    key = (key or "").strip()
    if not (key.isascii() and key.isprintable()):
        fail("The API key holds a character that no key has. Check HARVEST_API_KEY or --key.")
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    connect = partial(httpx.Client, base_url=server, timeout=TIMEOUT_S, headers=headers)
    try:
        with connect() as client:
            response = client.post("/schedules", content=body, headers={"Content-Type": "application/json"})
            schedule = _read_schedule(response)
            path = f"/schedules/{quote(schedule.id, safe='')}"
            schedule = _follow(client, path, schedule, interruption)
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        fail(f"Cannot reach {server}: {error}. Check --server, and that the service runs.")
    if schedule.error is not None:
        fail(f"Schedule {schedule.id} failed: {schedule.error.detail}")
    if schedule.result is None:
        say(f"Schedule {schedule.id} was {schedule.status} before it had a plan.")
        raise typer.Exit(INTERRUPTED_EXIT_CODE if interruption.is_set() else 1)
    return SolveOutcome(schedule.result, schedule.status == "cancelled", partial(_download, connect, path))


def _follow(client: httpx.Client, path: str, schedule: Schedule, interruption: Interruption) -> Schedule:
    queued_until = math.inf
    try:
        with progress_bar() as show:
            while not schedule.status.is_finished:
                if interruption.is_set():
                    queued_until = min(queued_until, time.monotonic() + QUEUED_TIMEOUT_S)
                    if schedule.result or (schedule.status == "queued" and time.monotonic() >= queued_until):
                        with suppress(httpx.TransportError):
                            client.post(f"{path}/cancel")
                if (response := _get_with_retries(client, path, {"Prefer": "wait=1"})) is None:
                    fail(f"The service stopped answering. It keeps the job: fetch {path} once it is back.")
                schedule = _read_schedule(response)
                show(schedule.progress.fraction, schedule.result)
    except KeyboardInterrupt:
        with suppress(httpx.HTTPError):
            client.post(f"{path}/cancel", timeout=CANCEL_TIMEOUT_S)
        raise
    return schedule


def _download(connect: Callable[[], httpx.Client], path: str, suffix: Suffix) -> bytes:
    path = f"{path}/routes.{suffix}"
    with suppress(httpx.HTTPError), connect() as client:
        if (response := _get_with_retries(client, path, {})) is not None:
            if response.is_success and response.headers.get("Content-Type", "").startswith(
                MEDIA_TYPES[suffix]
            ):
                return response.content
            raise ExportError(f"the service answered {response.status_code} for {path}, without the file.")
    raise ExportError(f"the service stopped answering. Fetch {path} once it is back.")


def _get_with_retries(client: httpx.Client, path: str, headers: dict[str, str]) -> httpx.Response | None:
    deadline = time.monotonic() + OUTAGE_TIMEOUT_S
    while True:
        with suppress(httpx.TransportError):
            response = client.get(path, headers=headers)
            if not response.is_server_error:
                return response
        if time.monotonic() >= deadline:
            return None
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
