"""Where the fields are and how large, whichever way each was described."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.planning.boundaries import Survey, survey_boundaries
from app.schemas.request import CropField
from solver.arrays import Flags, Floats

M2_PER_HA = 10_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Land:
    """One value for each field."""

    gates: Floats
    """x and y, or latitude and longitude."""
    area_ha: Floats
    """0 for a field that has only a measured time."""
    max_header_width_m: Floats
    has_boundary: Flags
    survey: Survey | None
    """Of the fields that have a boundary, in their order."""


def measure_land(fields: Sequence[CropField], header_widths_m: Floats) -> Land:
    gates = np.array([field.location.pair if field.location else (np.nan, np.nan) for field in fields])
    area_ha = np.array([rectangle_ha(field) or field.area_ha or 0.0 for field in fields])
    widest_m = np.array([min(field.length_m or np.inf, field.width_m or np.inf) for field in fields])
    has_boundary = np.array([field.boundary is not None for field in fields], dtype=np.bool_)
    survey = None
    if has_boundary.any():
        survey = survey_boundaries([field.boundary for field in fields if field.boundary], header_widths_m)
        given = gates[has_boundary]
        gates[has_boundary] = np.where(np.isnan(given), np.c_[survey.lat, survey.lon], given)
        area_ha[has_boundary] = survey.area_ha
        widest_m[has_boundary] = survey.max_header_width_m
    limits_m = column(fields, "max_header_width_m")
    return Land(
        gates=gates,
        area_ha=area_ha,
        max_header_width_m=np.where(np.isnan(limits_m), widest_m, limits_m),
        has_boundary=has_boundary,
        survey=survey,
    )


def rectangle_ha(field: CropField) -> float | None:
    if field.length_m is None or field.width_m is None:
        return None
    return field.length_m * field.width_m / M2_PER_HA


def column(items: Sequence[object], key: str) -> Floats:
    """NaN where an item lacks the key."""
    return np.array([getattr(item, key) for item in items], dtype=np.float64)
