"""Posts jobs to two APIs and two workers while those are killed and their Postgres crashes.

The clients retry as the docs advise. Failures are injected at job numbers and not at times, so a slow machine
meets as many as a fast one.
"""

import random
import re
import time
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass

import httpx

from tests.referee import check_result
from tests.support.bodies import scattered
from tests.support.postgres import TemporaryPostgres
from tests.support.servers import Process, Server, connected, wait_until

TIMEOUT_S = 120
SOLVE_S = 0.15
_ENDS = ("succeeded", "failed", "cancelled")

CLIENTS = 8
OUTAGE_S = 1.5
WAIT_FOR_BUSY_S = 5
_ONE_THREAD = {"HARVEST_SOLVER_THREADS": "1"}


@dataclass
class Job:
    request: dict
    id: str | None = None
    first_end: dict | None = None
    """The schedule, as it was first seen finished."""


def numbered_request(number):
    """A request whose result is valid for no other number."""
    return scattered(time_limit_s=SOLVE_S, seed=number) | {"depot": {"x": 10 * number, "y": 0}}


class Clients:
    def __init__(self, http, choose_api):
        self._http, self._choose_api = http, choose_api
        self.faults = []

    def follow(self, number):
        job = Job(numbered_request(number))
        posted = self._call("POST", "/schedules", json=job.request, headers={"Idempotency-Key": str(number)})
        job.id = posted and posted["id"]
        deadline = time.monotonic() + TIMEOUT_S
        while job.id and time.monotonic() < deadline and (schedule := self.read(job.id, wait_s=5)):
            if schedule["status"] in _ENDS:
                job.first_end = schedule
                break
        return job

    def read(self, schedule_id, wait_s=0):
        return self._call("GET", f"/schedules/{schedule_id}", headers={"Prefer": f"wait={wait_s}"})

    def _call(self, method, path, **options):
        deadline = time.monotonic() + TIMEOUT_S
        while time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                response = self._http.request(method, self._choose_api() + path, **options)
                if response.is_success:
                    return response.json()
                if response.status_code != 503:
                    self.faults.append(f"{method} {path} got {response.status_code}: {response.text}")
                    return None
            time.sleep(0.2)
        self.faults.append(f"{method} {path} got no answer in {TIMEOUT_S} s")
        return None


def verdict(job, last):
    """Returns a job's verdict and the reason. `last` is the schedule as it is after the whole run."""
    if last is None:
        return "lost", "it cannot be read"
    if job.first_end is None:
        return "stuck", f"it had not ended after {TIMEOUT_S} s, and is now {last['status']}"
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


@dataclass
class Report:
    verdicts: Counter
    """How many jobs were "valid", "failed" with a stated cause, "lost", "stuck", "changed" or "invalid"."""
    injected: Counter
    started_again: int
    faults: list
    """A line for each broken promise."""


class Cluster:
    """The APIs and workers. Replaces any that ends, as an init system would."""

    def __init__(self, database_url, folder, stack):
        self._starters = {
            "api": lambda: Server(database_url, folder, workers=0),
            "worker": lambda: Process(["worker"], database_url, folder, _ONE_THREAD),
        }
        self._stack = stack
        self.faults = []
        self.members = {role: [self._start(role), self._start(role)] for role in self._starters}
        wait_until(lambda: all(api.is_up() for api in self.members["api"]), "the APIs", 300)
        for worker in self.members["worker"]:
            worker.wait_for_log("is ready")

    def kill(self, role, draw):
        """Kills and replaces a process of this role, a busy one if there is one soon."""
        deadline = time.monotonic() + WAIT_FOR_BUSY_S
        while not (busy := list(filter(_is_busy, self.members[role]))) and time.monotonic() < deadline:
            time.sleep(0.02)
        self._replace(role, draw.choice(busy or self.members[role]))

    def replace_ended(self):
        for role, members in self.members.items():
            for member in members:
                if member.process.poll() is not None:
                    self.faults.append(f"{role} ended by itself: {member.log[-2000:]}")
                    self._replace(role, member)

    def _replace(self, role, member):
        member.kill()
        self.members[role] = [
            *(other for other in self.members[role] if other is not member),
            self._start(role),
        ]

    def _start(self, role):
        member = self._starters[role]()
        self._stack.callback(member.kill)
        return member


def _is_busy(member):
    if isinstance(member, Server):
        return "/schedules" in member.log
    return re.findall(r"Schedule \S+ (started|ended)", member.log)[-1:] == ["started"]


def run_chaos(database_kind, folder, *, jobs, kills, crashes, seed=0):
    """`kills` is the number for each role. Only Postgres has `crashes`."""
    draw = random.Random(seed)
    injected = ["api", "worker"] * kills + ["database"] * crashes * (database_kind == "postgres")
    due = dict(zip(draw.sample(range(CLIENTS, jobs), len(injected)), injected, strict=True))
    with ExitStack() as stack:
        postgres = stack.enter_context(TemporaryPostgres()) if database_kind == "postgres" else None
        url = postgres.url if postgres else f"sqlite:///{folder / 'chaos.db'}"
        cluster = Cluster(url, folder, stack)
        http = stack.enter_context(httpx.Client(timeout=30, trust_env=False))
        clients = Clients(http, lambda: random.choice(cluster.members["api"]).url)
        threads = stack.enter_context(ThreadPoolExecutor(CLIENTS))
        followed, happened = [], Counter()

        def wait_for_fewer_than(count):
            while len(pending := [job for job in followed if not job.done()]) >= count:
                wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                cluster.replace_ended()

        for number in range(jobs):
            wait_for_fewer_than(CLIENTS)
            followed.append(threads.submit(clients.follow, number))
            if failure := due.get(number):
                # This puts it before, inside or after the POST that has just begun.
                time.sleep(draw.uniform(0, 0.05))
                if failure == "database":
                    postgres.crash()
                    time.sleep(OUTAGE_S)
                    postgres.start()
                else:
                    cluster.kill(failure, draw)
                happened[failure] += 1
        wait_for_fewer_than(1)
        return _report([job.result() for job in followed], clients, url, happened, cluster.faults)


def _report(jobs, clients, database_url, injected, faults):
    verdicts = Counter()
    for job in jobs:
        word, detail = verdict(job, clients.read(job.id) if job.id else None)
        verdicts[word] += 1
        if word not in ("valid", "failed"):
            faults.append(f"job {job.id} is {word}: {detail}")
    with connected(database_url) as connection:
        starts = dict(connection.exec_driver_sql("SELECT id, starts FROM schedules").all())
    faults += [f"schedule {extra} is a double" for extra in starts.keys() - {job.id for job in jobs}]
    return Report(verdicts, injected, sum(count > 1 for count in starts.values()), faults + clients.faults)
