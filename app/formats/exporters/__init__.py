"""Writes a plan as a file. The same plan always gives the same bytes. See docs/exports.md."""

from typing import Literal

Suffix = Literal["csv", "xlsx", "geojson"]

MEDIA_TYPES: dict[Suffix, str] = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
}
