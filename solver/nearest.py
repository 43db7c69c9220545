"""The plan of a dispatcher without a scheduler, to measure a saving against."""

import heapq

import numpy as np

from solver.plan import Plan
from solver.problem import Problem


def nearest_field_plan(problem: Problem) -> Plan:
    """Whoever is free first goes to the nearest field that it can cut. Ties go to the lower index.

    Where roads are missing, a harvester that is stuck with no road to its end gives its last field back for
    good. So every route can be driven, but fields may be left out that a better plan holds.
    """
    routes: list[list[int]] = [[] for _ in range(problem.harvester_count)]
    free_at_s = [[0.0] for _ in routes]
    can_cut = np.isfinite(problem.cut_s.T, order="C")
    is_standing = np.ones(problem.field_count, dtype=np.bool_)
    free = [(0.0, harvester) for harvester in range(problem.harvester_count)]
    finished: list[int] = []
    while free:
        now_s, harvester = heapq.heappop(free)
        route, speed_m_s = routes[harvester], problem.speed_m_s[harvester]
        here = np.array([problem.field_point[route[-1]] if route else problem.start_point[harvester]])
        choices = np.flatnonzero(is_standing & can_cut[harvester])
        drives_s = problem.travel.times_s(here, problem.field_point[choices], speed_m_s)
        if drives_s.min(initial=np.inf) < np.inf:
            field = int(choices[drives_s.argmin()])
            is_standing[field] = False
            route.append(field)
            now_s += float(drives_s.min() + problem.setup_s[harvester] + problem.cut_s[field, harvester])
            free_at_s[harvester].append(now_s)
            heapq.heappush(free, (now_s, harvester))
        elif route and np.isinf(problem.travel.distances_m(here, problem.end_point[[harvester]])[0]):
            field = route.pop()
            free_at_s[harvester].pop()
            is_standing[field], can_cut[harvester, field] = True, False
            for woken in (harvester, *finished):
                heapq.heappush(free, (free_at_s[woken][-1], woken))
            finished.clear()
        else:
            finished.append(harvester)
    return Plan.of_whole_fields(routes)
