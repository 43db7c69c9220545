"""Who cuts what, and in which order."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self


class Stop(NamedTuple):
    field: int
    share: float = 1.0


@dataclass(frozen=True)
class Plan:
    """One route for each harvester. A field that is on no route is left out."""

    routes: tuple[tuple[Stop, ...], ...]

    @classmethod
    def of_whole_fields(cls, routes: Iterable[Iterable[int]]) -> Self:
        return cls(tuple(tuple(Stop(int(field)) for field in route) for route in routes))
