"""The dispatch systems of a chaos run, which retry as the docs advise, and the verdict on each job."""

import time
from contextlib import suppress
from dataclasses import dataclass

import httpx

from tests.referee import check_result
from tests.service.bodies import scattered

PATIENCE_S = 120
SOLVE_S = 0.15
_ENDS = ("succeeded", "failed", "cancelled")


@dataclass
class Job:
    request: dict
    id: str | None = None
    first_end: dict | None = None
    """The schedule, as it was first seen finished."""


def numbered_request(number):
    """No result of one number is valid for another."""
    return scattered(time_limit_s=SOLVE_S, seed=number) | {"depot": {"x": 10 * number, "y": 0}}


class Clients:
    def __init__(self, http, choose_api):
        self._http, self._choose_api = http, choose_api
        self.faults = []

    def follow(self, number):
        job = Job(numbered_request(number))
        posted = self._call("POST", "/schedules", json=job.request, headers={"Idempotency-Key": str(number)})
        job.id = posted and posted["id"]
        deadline = time.monotonic() + PATIENCE_S
        while job.id and time.monotonic() < deadline and (schedule := self.read(job.id, wait_s=5)):
            if schedule["status"] in _ENDS:
                job.first_end = schedule
                break
        return job

    def read(self, schedule_id, wait_s=0):
        return self._call("GET", f"/schedules/{schedule_id}", headers={"Prefer": f"wait={wait_s}"})

    def _call(self, method, path, **options):
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                response = self._http.request(method, self._choose_api() + path, **options)
                if response.is_success:
                    return response.json()
                if response.status_code != 503:
                    self.faults.append(f"{method} {path} got {response.status_code}: {response.text}")
                    return None
            time.sleep(0.2)
        self.faults.append(f"{method} {path} got no answer in {PATIENCE_S} s")
        return None


def verdict(job, last):
    """A word and its reason. `last` is the schedule as it is after the whole run."""
    if last is None:
        return "lost", "it cannot be read"
    if job.first_end is None:
        return "stuck", f"it had not ended after {PATIENCE_S} s, and is now {last['status']}"
    if last != job.first_end:
        return "changed", [key for key in last if last[key] != job.first_end[key]]
    if last["status"] == "failed" and last["error"]["code"] == "worker_died":
        return "failed", last["error"]["detail"]
    if last["status"] != "succeeded":
        return "invalid", f"{last['status']}, {last['error']}"
    try:
        check_result(job.request, last["result"])
    except AssertionError as error:
        return "invalid", error
    return "valid", ""
