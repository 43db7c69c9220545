"""Times and ranks bare routes, as a peer or a baseline gives them.

`routes` lists each harvester's stops, in the request's order: a field's id, or a pair of that and a share.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from tests.referee import coverage
from tests.referee.driving import Farm


class Rank(NamedTuple):
    """In the contract's order: the smaller tuple is the better plan, unless promptness decides.

    Between plans that tie in the first three, promptness may spend total time on less `standing`.
    """

    left_out: float
    """In `when_short`'s unit: the sum of the priorities, or of priority times hectares left standing."""
    weighted_late_s: float
    objective_s: float
    total_time_s: float
    standing: float = 0
    """Priority times hectares times seconds from ripeness to the end of cutting, where promptness applies."""


def completions_s(request, routes):
    """When each harvester is home. Raises AssertionError unless the routes are valid and hold every field."""
    farm = Farm(request)
    return [home.clock_s for home in _drive(farm, _with_shares(farm, routes), left_out=[])]


def rank_routes(request, routes):
    """Raises AssertionError if the routes break a hard rule."""
    farm = Farm(request)
    routes = _with_shares(farm, routes)
    left_out = coverage.standing_shares(farm, routes)
    homes = _drive(farm, routes, left_out)
    late_s = defaultdict(float)
    for driver, stops in zip(farm.drivers, routes, strict=True):
        progress = driver.set_out()
        for field, share in stops:
            progress = driver.visit(progress, field, share)
            late_s[field] = max(late_s[field], progress.clock_s - farm.due_s[field])
    total_s = sum(home.busy_s for home in homes)
    return Rank(
        sum(farm.loss(field, share) for field, share in left_out.items()),
        sum(farm.priority(field) * time_s for field, time_s in late_s.items()),
        total_s if farm.options.get("objective") == "total_time" else max(home.clock_s for home in homes),
        total_s,
        sum(home.standing for home in homes),
    )


def rank_result(request, result):
    routes = [[(stop["field"], stop["share"]) for stop in route["stops"]] for route in result["routes"]]
    return rank_routes(request, routes)


def _with_shares(farm, routes):
    assert len(routes) == len(farm.drivers), "there must be one route for each harvester"
    return [
        [(stop, farm.remaining(stop)) if isinstance(stop, str) else tuple(stop) for stop in stops]
        for stops in routes
    ]


def _drive(farm, routes, left_out):
    coverage.check_shares(farm, routes, left_out)
    coverage.check_start_fields(farm, routes)
    homes = []
    for driver, stops in zip(farm.drivers, routes, strict=True):
        for field, _ in stops:
            assert driver.can_cut(field), f"{driver.name} cannot take field {field}"
        home = driver.drive(stops)
        assert not stops or driver.is_in_time(home), f"{driver.name} lacks a road or is past available_until"
        homes.append(home if home.clock_s < math.inf else home._replace(clock_s=0, busy_s=0))
    return homes
