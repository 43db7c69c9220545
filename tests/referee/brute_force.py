"""The optimum of a tiny request, by trying every assignment of whole fields and every order."""

import math
from collections import defaultdict
from operator import le
from typing import NamedTuple

from tests.referee.driving import Farm
from tests.referee.scoring import Rank


class _Figures(NamedTuple):
    """Of some routes together. Less is better in each."""

    idle: int = 0
    """Counted only under `use_all_harvesters`."""
    weighted_late_s: float = 0
    makespan_s: float = 0
    total_time_s: float = 0


def best_possible(request):
    """The rank of the best plan. `use_all_harvesters` yields only to leaving fewer fields out."""
    farm = Farm(request)
    ranked = [
        (sum(map(farm.priority, farm.fields.keys() - fields)), *_in_order(farm, figures))
        for fields, plans in _plans(farm).items()
        for figures in plans
    ]
    for position in range(len(ranked[0])):
        least = min(rank[position] for rank in ranked)
        ranked = [rank for rank in ranked if math.isclose(rank[position], least, rel_tol=1e-12, abs_tol=1e-7)]
    left_out, _, *rest = ranked[0]
    return Rank(left_out, *rest)


def least_objective_s(request, fields):
    """Of the plans for just these fields, however late they are. Infinite if they fit only when shared."""
    farm = Farm(request)
    plans = [_in_order(farm, figures) for figures in _plans(farm).get(frozenset(fields), [])]
    return min(((idle, objective_s) for idle, _, objective_s, _ in plans), default=(0, math.inf))[1]


def _in_order(farm, figures):
    objective_s = getattr(figures, f"{farm.options.get('objective', 'makespan')}_s")
    return figures.idle, figures.weighted_late_s, objective_s, figures.total_time_s


def _plans(farm):
    """For each set of fields, the figures of the plans that no other beats in every figure."""
    plans = {frozenset(): [_Figures()]}
    for driver in farm.drivers:
        larger = defaultdict(list)
        for own, routes in _routes(farm, driver).items():
            for fields in filter(own.isdisjoint, plans):
                for joined in (_combined(plan, route) for plan in plans[fields] for route in routes):
                    _add_if_undominated(larger[fields | own], joined)
        plans = larger
    return plans


def _routes(farm, driver):
    routes = defaultdict(list)
    able = frozenset(filter(driver.can_cut, farm.fields))

    def extend(progress, fields):
        home = driver.go_home(progress)
        if driver.is_in_time(home) or not fields:
            idle = not fields and farm.options.get("use_all_harvesters", False)
            times_s = (home.weighted_late_s, home.clock_s, home.busy_s) if home.clock_s < math.inf else ()
            _add_if_undominated(routes[fields], _Figures(idle, *times_s))
        for field in able - fields - {driver.start_field}:
            if driver.is_in_time(further := driver.visit(progress, field, farm.remaining(field))):
                extend(further, fields | {field})

    if (first := driver.start_field) and driver.surely_manages([(first, farm.remaining(first))]):
        extend(driver.visit(driver.set_out(), first, farm.remaining(first)), frozenset([first]))
    else:
        extend(driver.set_out(), frozenset())
    return routes


def _combined(one, other):
    return _Figures(one[0] + other[0], one[1] + other[1], max(one[2], other[2]), one[3] + other[3])


def _add_if_undominated(front, figures):
    if not any(all(map(le, other, figures)) for other in front):
        front[:] = [*(other for other in front if not all(map(le, figures, other))), figures]
