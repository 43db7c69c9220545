"""What the sender of a file says about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from app.schemas.imports import ImportQuery, read_columns

HECTARES_PER_UNIT = {"ha": 1.0, "a": 0.01, "m2": 1e-4, "km2": 100.0, "acre": 0.40468564224, "mu": 1 / 15}


@dataclass(frozen=True)
class ImportOptions:
    crs: str | None = None
    area_unit: str | None = None
    """A key of `HECTARES_PER_UNIT`."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """From a key of ours to the file's name for it."""

    @classmethod
    def from_query(cls, query: ImportQuery) -> Self:
        return cls((query.crs or "").strip() or None, query.area_unit, read_columns(query.columns or ""))
