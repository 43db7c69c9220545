"""Dynamic programming over sets of fields (Held and Karp), for problems without time rules.

A set is the bits of an integer.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.jit import lean_kernel


@lean_kernel
def time_routes(steps_s: Floats, paths_s: Floats, routes_s: Floats) -> None:
    """One harvester's shortest route through each set, and in `paths_s` up to each last field of it.

    `steps_s` is a leg plus the work at its end. Its last row is the start, and its last column the end.
    """
    count = len(steps_s) - 1
    routes_s[0] = steps_s[count, count]
    for fields in range(1, len(routes_s)):
        route_s = np.inf
        for last in range(count):
            path_s = np.inf
            if fields >> last & 1:
                before = fields ^ 1 << last
                if before == 0:
                    path_s = steps_s[count, last]
                else:
                    for previous in range(count):
                        path_s = min(path_s, paths_s[before, previous] + steps_s[previous, last])
            paths_s[fields, last] = path_s
            route_s = min(route_s, path_s + steps_s[last, count])
        routes_s[fields] = route_s


@lean_kernel
def share_out(
    routes_s: Floats, adds_up: bool, counts_idle: bool, costs_s: Floats, idle: Ints, taken: Ints
) -> None:
    """The best way for the harvesters up to each one to cut each set: fewest `idle`, then least cost.

    The cost is the sum or the longest of the routes. `taken` is the part that the last of them cuts.
    """
    harvester_count, set_count = routes_s.shape
    for fields in range(set_count):
        costs_s[0, fields], taken[0, fields] = routes_s[0, fields], fields
        idle[0, fields] = counts_idle and fields == 0
    for harvester in range(1, harvester_count):
        for fields in range(set_count - 1 if harvester == harvester_count - 1 else 0, set_count):
            best_s, fewest, choice = np.inf, harvester_count, 0
            part = fields
            while True:
                own_s, others_s = routes_s[harvester, part], costs_s[harvester - 1, fields ^ part]
                cost_s = own_s + others_s if adds_up else max(own_s, others_s)
                unused = idle[harvester - 1, fields ^ part] + (counts_idle and part == 0)
                if cost_s < np.inf and (unused < fewest or (unused == fewest and cost_s < best_s)):
                    best_s, fewest, choice = cost_s, unused, part
                if part == 0:
                    break
                part = (part - 1) & fields
            costs_s[harvester, fields], idle[harvester, fields] = best_s, fewest
            taken[harvester, fields] = choice
