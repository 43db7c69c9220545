"""The plan of a dispatcher without a scheduler, to measure a saving against."""

import heapq

import numpy as np

from solver.plan import Plan
from solver.problem import Problem


def nearest_field_plan(problem: Problem) -> Plan:
    """Whoever is free first goes to the nearest field that it can cut. Ties go to the lower index."""
    routes: list[list[int]] = [[] for _ in range(problem.harvester_count)]
    can_cut = np.isfinite(problem.cut_s.T, order="C")
    is_standing = np.ones(problem.field_count, dtype=np.bool_)
    free = [(0.0, harvester, point) for harvester, point in enumerate(problem.start_point.tolist())]
    while free:
        now_s, harvester, point = heapq.heappop(free)
        choices = np.flatnonzero(is_standing & can_cut[harvester])
        if len(choices) == 0:
            continue
        speed_m_s = problem.speed_m_s[harvester]
        drives_s = problem.travel.times_s(np.array([point]), problem.field_point[choices], speed_m_s)
        field = int(choices[drives_s.argmin()])
        is_standing[field] = False
        routes[harvester].append(field)
        now_s += float(drives_s.min() + problem.setup_s[harvester] + problem.cut_s[field, harvester])
        heapq.heappush(free, (now_s, harvester, int(problem.field_point[field])))
    return Plan.of_whole_fields(routes)
