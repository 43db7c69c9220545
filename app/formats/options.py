"""The options of an import, which settle what a file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from app.schemas.imports import DateOrder, ImportQuery, read_columns


@dataclass(frozen=True)
class ImportOptions:
    crs: str | None = None
    area_unit: str | None = None
    """The unit of areas that name none: ha, a, m2, km2, acre or mu."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Maps a key of the request to the name of the column or attribute that holds it."""
    encoding: str | None = None
    """The code page of text that is not Unicode."""
    date_order: DateOrder | None = None
    layer: str | None = None
    """The name of the layer, KML folder or sheet to read, or several with commas between them."""

    @classmethod
    def from_query(cls, query: ImportQuery) -> Self:
        crs, encoding, layer = (
            (text or "").strip() or None for text in (query.crs, query.encoding, query.layer)
        )
        return cls(crs, query.area_unit, read_columns(query.columns or ""), encoding, query.date_order, layer)
