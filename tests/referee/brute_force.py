"""The optimum of a tiny request, by trying every assignment and every order."""

import math
from functools import cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

from tests.referee import rules
from tests.referee.legs import DEPOT, Legs


class Optimum(NamedTuple):
    objective_s: float
    total_time_s: float
    """The least among the plans that reach `objective_s`."""


def best_possible(request):
    """Where roads are missing, among the plans that hold the most fields."""
    legs = Legs(request)
    fields, harvesters, options = request["fields"], request["harvesters"], request.get("options", {})
    work_s = [[rules.work_s(field, harvester) for harvester in harvesters] for field in fields]
    takers = {
        field: able
        for field, row in enumerate(work_s)
        if (able := [harvester for harvester, time_s in enumerate(row) if time_s is not None])
    }

    @cache
    def shortest_tour_m(chosen):
        tours = ([DEPOT, *order, DEPOT] for order in permutations(str(fields[one]["id"]) for one in chosen))
        return min(sum(legs.between(*leg).distance_m for leg in pairwise(tour)) for tour in tours)

    def chosen_by(harvester, assignment):
        return tuple(field for field, taker in zip(takers, assignment, strict=True) if taker == harvester)

    def can_be_driven(assignment):
        return all(shortest_tour_m(chosen_by(one, assignment)) < math.inf for one in set(assignment) - {None})

    def route_s(harvester, assignment):
        chosen = chosen_by(harvester, assignment)
        driving_s = shortest_tour_m(chosen) * 3.6 / harvesters[harvester]["travel_speed_kmh"]
        return driving_s + sum(work_s[field][harvester] for field in chosen)

    assignments = list(product(*takers.values()))
    if any(None in row for row in request.get("travel", {}).get("distances_m") or []):
        assignments = list(filter(can_be_driven, product(*([*able, None] for able in takers.values()))))
        fewest = min(assignment.count(None) for assignment in assignments)
        assignments = [assignment for assignment in assignments if assignment.count(None) == fewest]
    if options.get("use_all_harvesters"):
        most = max(len(set(assignment) - {None}) for assignment in assignments)
        assignments = [assignment for assignment in assignments if len(set(assignment) - {None}) == most]
    plans = [[route_s(harvester, one) for harvester in range(len(harvesters))] for one in assignments]
    objective = sum if options.get("objective") == "total_time" else max
    best_s = min(map(objective, plans))
    tied = [plan for plan in plans if math.isclose(objective(plan), best_s, rel_tol=1e-12)]
    return Optimum(best_s, min(map(sum, tied)))
