"""The options of an import, which settle what a file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from app.schemas.imports import ImportQuery, read_columns


@dataclass(frozen=True)
class ImportOptions:
    crs: str | None = None
    area_unit: str | None = None
    """The unit of areas that name none: ha, a, m2, km2, acre or mu."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Maps a key of the request to the name of the column or attribute that holds it."""

    @classmethod
    def from_query(cls, query: ImportQuery) -> Self:
        return cls((query.crs or "").strip() or None, query.area_unit, read_columns(query.columns or ""))
