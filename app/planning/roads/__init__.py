"""The sources of distances for the travel mode `roads`, and the table that each returns."""

from collections.abc import Callable
from typing import NamedTuple

from app.schemas.result import PlanWarning
from solver.arrays import Floats


class RoadTable(NamedTuple):
    """Origins by destinations; both tables are infinite where there is no road."""

    distances_m: Floats
    durations_s: Floats
    snapped_m: Floats
    """How far each point was moved to put it on a road."""
    warnings: tuple[PlanWarning, ...] = ()
    """What the result must say about these roads."""


FetchRoads = Callable[[Floats], RoadTable]
"""Takes a latitude and a longitude for each point."""
