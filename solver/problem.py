"""A harvest as arrays: what the search needs, and nothing of ids or files."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.travel import Travel


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Fields and harvesters are known by their index, and places by their point in `travel`."""

    travel: Travel
    field_point: Ints
    cut_s: Floats
    """Fields by harvesters: the time to cut the whole field, infinite where that harvester cannot."""

    start_point: Ints
    end_point: Ints
    speed_m_s: Floats
    setup_s: Floats

    def __post_init__(self) -> None:
        if self.harvester_count == 0:
            raise ValueError("a problem needs at least one harvester")
        if self.cut_s.shape != (self.field_count, self.harvester_count):
            raise ValueError("cut_s must have a row for each field and a column for each harvester")
        if not (self.cut_s >= 0).all():
            raise ValueError("cut_s must be 0 or more")
        if not len(self.start_point) == len(self.end_point) == len(self.setup_s) == self.harvester_count:
            raise ValueError("start_point, end_point and setup_s must have one value for each harvester")
        if not ((self.speed_m_s > 0).all() and (self.setup_s >= 0).all()):
            raise ValueError("speed_m_s must be above 0, and setup_s 0 or more")
        points = np.concatenate([self.field_point, self.start_point, self.end_point])
        if points.min() < 0 or points.max() >= len(self.travel):
            raise ValueError("field_point, start_point and end_point must be points of travel")

    @property
    def field_count(self) -> int:
        return len(self.field_point)

    @property
    def harvester_count(self) -> int:
        return len(self.speed_m_s)
