"""Jobs posted to two APIs and two workers while those are killed and their Postgres crashes.

Mishaps are tied to the jobs' numbers and not to the clock, so a slow machine meets as many as a fast one.
"""

import random
import re
import time
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass

import httpx

from tests.service.chaos_clients import Clients, verdict
from tests.service.harness import Process, Server, connected, wait_until
from tests.service.own_postgres import OwnPostgres

CLIENTS = 8
OUTAGE_S = 1.5
AIMING_S = 5
_ONE_THREAD = {"HARVEST_SOLVER_THREADS": "1"}


@dataclass
class Report:
    verdicts: Counter
    """How many jobs were "valid", "failed" with a stated cause, "lost", "stuck", "changed" or "invalid"."""
    mishaps: Counter
    started_again: int
    faults: list
    """A line for each broken promise."""


class Fleet:
    """Replaces what ends, as an init system would."""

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
        """The victim is one that is at work, if there is any soon."""
        deadline = time.monotonic() + AIMING_S
        while not (busy := list(filter(_is_at_work, self.members[role]))) and time.monotonic() < deadline:
            time.sleep(0.02)
        self._replace(role, draw.choice(busy or self.members[role]))

    def replace_the_ended(self):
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


def _is_at_work(member):
    if isinstance(member, Server):
        return "/schedules" in member.log
    return re.findall(r"Schedule \S+ (started|ended)", member.log)[-1:] == ["started"]


def run_chaos(database_kind, folder, *, jobs, kills, crashes, seed=0):
    """`kills` is the number for each role. Only Postgres has `crashes`."""
    draw = random.Random(seed)
    mishaps = ["api", "worker"] * kills + ["database"] * crashes * (database_kind == "postgres")
    due = dict(zip(draw.sample(range(CLIENTS, jobs), len(mishaps)), mishaps, strict=True))
    with ExitStack() as stack:
        postgres = stack.enter_context(OwnPostgres()) if database_kind == "postgres" else None
        url = postgres.url if postgres else f"sqlite:///{folder / 'chaos.db'}"
        fleet = Fleet(url, folder, stack)
        http = stack.enter_context(httpx.Client(timeout=30, trust_env=False))
        clients = Clients(http, lambda: random.choice(fleet.members["api"]).url)
        threads = stack.enter_context(ThreadPoolExecutor(CLIENTS))
        followed, happened = [], Counter()

        def wait_for_fewer_than(count):
            while len(pending := [job for job in followed if not job.done()]) >= count:
                wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                fleet.replace_the_ended()

        for number in range(jobs):
            wait_for_fewer_than(CLIENTS)
            followed.append(threads.submit(clients.follow, number))
            if mishap := due.get(number):
                # This puts it before, inside or after the POST that has just begun.
                time.sleep(draw.uniform(0, 0.05))
                if mishap == "database":
                    postgres.crash()
                    time.sleep(OUTAGE_S)
                    postgres.start()
                else:
                    fleet.kill(mishap, draw)
                happened[mishap] += 1
        wait_for_fewer_than(1)
        return _report([job.result() for job in followed], clients, url, happened, fleet.faults)


def _report(jobs, clients, database_url, mishaps, faults):
    verdicts = Counter()
    for job in jobs:
        word, detail = verdict(job, clients.read(job.id) if job.id else None)
        verdicts[word] += 1
        if word not in ("valid", "failed"):
            faults.append(f"job {job.id} is {word}: {detail}")
    with connected(database_url) as connection:
        starts = dict(connection.exec_driver_sql("SELECT id, starts FROM schedules").all())
    faults += [f"schedule {extra} is a double" for extra in starts.keys() - {job.id for job in jobs}]
    return Report(verdicts, mishaps, sum(count > 1 for count in starts.values()), faults + clients.faults)
