"""What the readers of maps find, before anyone asks whether it is a field."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from app.formats.errors import UnreadableFile, quoted
from app.formats.findings import Findings

Position = tuple[float, float]


@dataclass
class Feature:
    place: str
    shapes: list[BaseGeometry]
    """In the file's own coordinates."""
    crs: str
    attributes: dict[str, Any] = field(default_factory=dict)
    id: str | None = None
    """The format's own id, which is no attribute."""
    name: str | None = None
    gate: Position | None = None


Layer = list[Feature]
"""Features whose attributes mean the same."""


def position(numbers: object, place: str) -> Position:
    """East and north. A height is dropped."""
    if isinstance(numbers, list) and len(numbers) >= 2 and bool not in map(type, numbers[:2]):
        try:
            x, y = float(numbers[0]), float(numbers[1])
            if math.isfinite(x) and math.isfinite(y):
                return x, y
        except (TypeError, ValueError, OverflowError):
            pass
    raise UnreadableFile(f"{quoted(numbers)} is not a position. Write two numbers.", place=place)


def polygon(rings: Sequence[Sequence[Position]], place: str, findings: Findings) -> Polygon:
    """The first ring is the outline. Open rings are closed."""
    whole = [ring for ring in rings if len(set(ring)) >= 3]
    if len(whole) < len(rings):
        findings.warn("ring_left_out", "A ring with fewer than three corners is left out.", place)
    return Polygon(whole[0], whole[1:]) if whole and whole[0] is rings[0] else Polygon()
