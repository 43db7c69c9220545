"""VROOM: bisection on the vehicles' time window. It takes no seed, and refuses a start that is too long."""

import time
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
import vroom

from benchmarks.peers.model import Model, Routes, shorten_shift

EXPLORATION_LEVEL = 5


def search(model: Model, deadline: float, seed: int) -> Iterator[Routes]:
    drives = [model.drives(harvester).astype("uint32") for harvester in model.examples]
    names = [str(profile) for profile in range(len(drives))]
    rules, skills = _windows_and_skills(model)
    # Work that a machine cannot do is longer than any shift.
    jobs = [
        vroom.Job(
            field, location=field + 1, service_per_type=dict(zip(names, work, strict=True)), **rules[field]
        )
        for field, work in enumerate(model.work[:, model.examples].tolist())
    ]

    def attempt(shift: int, best: Routes, seconds: float) -> Routes | None:
        ends = time.perf_counter() + seconds
        problem = vroom.Input()
        for name, matrix in zip(names, drives, strict=True):
            problem.set_durations_matrix(name, matrix)
        for harvester, name in enumerate(map(str, model.profiles)):
            window = vroom.TimeWindow(0, shift)
            keys = {"profile": name, "type": name, "time_window": window, "skills": skills[harvester]}
            problem.add_vehicle(vroom.Vehicle(harvester, 0, 0, **keys))
        problem.add_job(jobs)
        timeout = timedelta(seconds=max(ends - time.perf_counter(), 0.001))
        found = problem.solve(EXPLORATION_LEVEL, nb_threads=1, timeout=timeout)
        if found.summary.unassigned:
            return None
        routes: Routes = [[] for _ in best]
        for step in found.routes.itertuples():
            if step.type == "job":
                routes[step.vehicle_id].append(int(step.id))
        return routes

    yield from shorten_shift(model, attempt, deadline)


def _windows_and_skills(model: Model) -> tuple[list[dict[str, Any]], list[set[int]]]:
    """Each job's keys, and each vehicle's skills. Fields that the same machines can cut need one skill."""
    if not model.has_dates:
        return [{} for _ in model.work], [set() for _ in model.profiles]
    groups, needed = np.unique(model.can_cut, axis=0, return_inverse=True)
    jobs = [
        {"time_windows": [vroom.TimeWindow(*window)], "skills": {skill}}
        for window, skill in zip(model.windows(timed_at_end=False).tolist(), needed.tolist(), strict=True)
    ]
    return jobs, [set(np.flatnonzero(able).tolist()) for able in groups.T]
