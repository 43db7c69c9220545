"""What every reader makes of a row or a feature."""

from dataclasses import dataclass, field
from typing import Any

from shapely.geometry.base import BaseGeometry


@dataclass
class Record:
    """One field or harvester. Its positions are in WGS84 already: see `coordinates`."""

    place: str
    """Where the file has it, as people say it: "line 7"."""
    id: str | None = None
    name: str | None = None
    location: dict[str, float] | None = None
    """As a request has it: `lat` and `lon`, or `x` and `y`."""
    geometry: BaseGeometry | None = None
    """A Polygon or MultiPolygon, longitude first."""
    keys: dict[str, Any] = field(default_factory=dict)
    """Other keys of the request, in its units: `area_ha`, `crop`, `header_width_m`."""
    metadata: dict[str, Any] = field(default_factory=dict)
