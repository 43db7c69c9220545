"""A plan: which harvester cuts which fields, in which order."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Ints


class Stop(NamedTuple):
    """A field on a route, and the share of the whole field that is cut there."""

    field: int
    share: float = 1.0


@dataclass(frozen=True)
class Plan:
    """One route for each harvester. A field that is on no route is left out."""

    routes: tuple[tuple[Stop, ...], ...]

    @property
    def fields(self) -> Ints:
        """The fields on its routes, sorted."""
        return np.unique(np.array([stop.field for route in self.routes for stop in route], dtype=np.int64))

    @classmethod
    def of_whole_fields(cls, routes: Iterable[Iterable[int]]) -> Self:
        return cls(tuple(tuple(Stop(int(field)) for field in route) for route in routes))
