"""The time of a drive, as `solver.travel` gives it."""

import math

from solver.arrays import Floats
from solver.compiling import inline, routine
from solver.mwoa.kernels.layout import NO_ROAD_S, NOWHERE, Network, Record
from solver.travel import MEAN_RADIUS_M


@inline
def leg_s(network: Network, route: Record, origin: int, destination: int) -> float:
    here, there = network.places[origin], network.places[destination]
    x, y, z = here.x - there.x, here.y - there.y, here.z - there.z
    square = x * x + y * y + z * z
    # One test sends tables, open ends and far legs the slow way. The factor is the arcsine's series.
    if square <= network.near_square:
        return float(math.sqrt(square) * (route.pace_s_m * (1.0 + network.curvature * square)))
    return _other_leg_s(network.tables, route.pace_s_m, here.point, there.point, square)


@inline
def rough_leg_s(network: Network, route: Record, origin: int, destination: int, is_straight: bool) -> float:
    """For choosing among places. With `is_straight` a constant, the compiled code has no branch.

    It ignores the earth's curve. An open end's NaN fails the comparison, and so gives 0.
    """
    if not is_straight:
        return leg_s(network, route, origin, destination)
    here, there = network.places[origin], network.places[destination]
    x, y, z = here.x - there.x, here.y - there.y, here.z - there.z
    square = x * x + y * y + z * z
    return float(math.sqrt(square if square > 0.0 else 0.0) * route.pace_s_m)


@routine
def _other_leg_s(tables: Floats, pace_s_m: float, origin: int, destination: int, square: float) -> float:
    if NOWHERE in (origin, destination):
        return 0.0
    if len(tables) == 0:
        return pace_s_m * 2 * MEAN_RADIUS_M * math.asin(min(math.sqrt(square) / (2 * MEAN_RADIUS_M), 1.0))
    time_s = tables[0, origin, destination] * pace_s_m
    if len(tables) == 2:
        time_s = max(time_s, tables[1, origin, destination])
    return float(min(time_s, NO_ROAD_S))
