"""Seeded harvest weeks. Ripeness and deadlines are laid around a plan, so no field needs to be late."""

import math
from typing import Any

import numpy as np

from benchmarks.generator import generate
from tests.referee.driving import Farm

_CALENDAR = {
    "start_at": "2026-07-13T08:00",
    "timezone": "Europe/Paris",
    "working_hours": [{"from": "10:00", "to": "20:00"}],
    "pauses": [{"from": "2026-07-14T15:00", "to": "2026-07-15T12:00"}],
}
_CROPS = ("wheat", "barley", "rapeseed")
_HOUR_S = 3600


def generate_week(fields: int, harvesters: int, seed: int) -> tuple[dict[str, Any], list[list[str]]]:
    """A request body, and routes that are on time. Half the fields ripen late, and half have a deadline."""
    random = np.random.default_rng([seed, fields])
    request: dict[str, Any] = generate("uniform", fields, harvesters, seed) | {"calendar": _CALENDAR}
    request["name"] = f"week-{fields}x{harvesters}"
    for number, harvester in enumerate(request["harvesters"]):
        # The second has the narrowest header. It takes every crop, so that each field can be cut.
        if number % 4 != 1:
            harvester["crops"] = [_CROPS[0], _CROPS[1 + number // 2 % 2]]
    for field in request["fields"]:
        field["crop"] = str(random.choice(_CROPS, p=[0.5, 0.3, 0.2]))

    farm = Farm(request)
    routes, starts_s = _nearest_field_routes(farm)
    horizon_s = max(starts_s.values())

    def on_the_hour(worked_s: float, rounding: Any) -> str:
        moment_s = rounding(farm.clock.after(0, max(worked_s, 0)) / _HOUR_S) * _HOUR_S
        return str(farm.clock.local(moment_s).isoformat())

    for name, field in farm.fields.items():
        if random.random() < 0.5:
            ready_s = starts_s[name] - random.uniform(0.05, 0.4) * horizon_s
            field["ready_at"] = on_the_hour(min(ready_s, 0.7 * horizon_s), math.floor)
        if random.random() < 0.5:
            slowest_s = max(driver.work_s(name, 1) for driver in farm.drivers if driver.can_cut(name))
            due_s = starts_s[name] + slowest_s + random.uniform(0.02, 0.3) * horizon_s
            field |= {"due_at": on_the_hour(due_s, math.ceil), "priority": int(random.integers(1, 4))}
    return request, routes


def _nearest_field_routes(farm: Any) -> tuple[list[list[str]], dict[str, float]]:
    """Also when each field is begun, in working time."""
    routes: dict[Any, list[str]] = {driver: [] for driver in farm.drivers}
    at_work = {driver: driver.set_out() for driver in farm.drivers}
    starts_s: dict[str, float] = {}
    while at_work:
        driver = min(at_work, key=lambda one: at_work[one].busy_s)
        able = [field for field in farm.fields if field not in starts_s and driver.can_cut(field)]
        if not able:
            del at_work[driver]
            continue
        _, field = min((farm.legs.between(at_work[driver].place, one).distance_m, one) for one in able)
        at_work[driver] = driver.visit(at_work[driver], field, 1)
        starts_s[field] = at_work[driver].busy_s - driver.work_s(field, 1)
        routes[driver].append(field)
    return [*routes.values()], starts_s
