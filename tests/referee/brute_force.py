"""The optimum of a tiny request, by trying every assignment of unshared fields, order and part cut."""

import math
from collections import defaultdict
from operator import add, attrgetter, le
from typing import NamedTuple

from tests.referee.driving import Farm
from tests.referee.scoring import Rank


class _Figures(NamedTuple):
    """Of some routes together. Less is better in each."""

    part_cut_loss: float = 0
    idle: int = 0
    """Counted only under `use_all_harvesters`."""
    weighted_late_s: float = 0
    makespan_s: float = 0
    total_time_s: float = 0
    standing: float = 0


def best_possible(request):
    """The rank of the best plan. `use_all_harvesters` yields only to leaving less out."""
    farm = Farm(request)
    objective = farm.options.get("objective", "makespan")
    ranked = [
        (
            figures.idle,
            Rank(
                figures.part_cut_loss
                + sum(farm.loss(one, farm.remaining(one)) for one in farm.fields.keys() - fields),
                figures.weighted_late_s,
                getattr(figures, f"{objective}_s"),
                figures.total_time_s,
                figures.standing,
            ),
        )
        for fields, plans in _plans(farm).items()
        for figures in plans
    ]
    ranked = _least(_least(ranked, lambda plan: plan[1].left_out), lambda plan: plan[0])
    ranks = [rank for _, rank in ranked]
    ranks = _least(_least(ranks, attrgetter("weighted_late_s")), attrgetter("objective_s"))
    allowed_s = min(rank.total_time_s for rank in ranks) * (1 + farm.options.get("promptness", 0.02))
    ranks = [rank for rank in ranks if rank.total_time_s <= allowed_s + 1e-7]
    return min(_least(ranks, attrgetter("standing")), key=attrgetter("total_time_s"))


def least_objective_s(request, shares):
    """Of the plans that cut just these fields, however late they are. Infinite if they fit only when shared.

    `shares` is a set of fields to finish, or a map from each field to the share of it that is cut.
    """
    farm = Farm(request)
    if isinstance(shares, dict):
        for name, share in shares.items():
            farm.fields[name] = farm.fields[name] | {"share_done": 1 - share}
    farm.counts_area = False
    objective = f"{farm.options.get('objective', 'makespan')}_s"
    plans = _plans(farm).get(frozenset(shares), [])
    return min(((plan.idle, getattr(plan, objective)) for plan in plans), default=(0, math.inf))[1]


def _least(items, key):
    least = min(map(key, items))
    return [item for item in items if math.isclose(key(item), least, rel_tol=1e-12, abs_tol=1e-7)]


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
    has_part_cuts = farm.counts_area and driver.until_s < math.inf

    def note(stops, home, loss=0):
        idle = not stops and farm.options.get("use_all_harvesters", False)
        figures = (home.weighted_late_s, home.clock_s, home.busy_s, home.standing)
        _add_if_undominated(
            routes[frozenset(dict(stops))], _Figures(loss, idle, *figures if home.clock_s < math.inf else ())
        )

    def extend(progress, stops):
        home = driver.go_home(progress)
        if driver.is_in_time(home) or not stops:
            note(stops, home)
        elif has_part_cuts and home.clock_s < math.inf:
            for shorter, loss in _part_cuts(farm, driver, stops, home):
                if driver.is_in_time(sooner := driver.drive(shorter)):
                    note(shorter, sooner, loss)
        for field in able - dict(stops).keys() - {driver.start_field}:
            further = driver.visit(progress, field, farm.remaining(field))
            if driver.is_in_time(further) or (has_part_cuts and further.clock_s < math.inf):
                extend(further, [*stops, (field, farm.remaining(field))])

    first = driver.start_field
    stop = (first, farm.remaining(first)) if first in able else None
    if stop:
        extend(driver.visit(driver.set_out(), *stop), [stop])
    if not (stop and driver.surely_manages([stop])):
        extend(driver.set_out(), [])
    return routes


def _part_cuts(farm, driver, stops, home):
    """Each way to take the route's overtime off one stop, with what that leaves standing."""
    overtime_s = farm.clock.worked_s(home.clock_s) - farm.clock.worked_s(driver.until_s)
    for index, (field, share) in enumerate(stops):
        if overtime_s > 0 and driver.cut_s(field) > 0:
            rest = overtime_s / driver.cut_s(field)
            if (share - rest) * farm.area_ha(field) >= max(
                farm.options.get("min_split_ha", 0.5) - 1e-9, 1e-9
            ):
                yield [*stops[:index], (field, share - rest), *stops[index + 1 :]], farm.loss(field, rest)


def _combined(one, other):
    return _Figures(*map(add, one, other))._replace(makespan_s=max(one.makespan_s, other.makespan_s))


def _add_if_undominated(front, figures):
    if not any(all(map(le, other, figures)) for other in front):
        front[:] = [*(other for other in front if not all(map(le, figures, other))), figures]
