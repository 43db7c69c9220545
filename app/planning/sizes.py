"""What follows from the sizes that a field is given."""

import math

from app.schemas.request import CropField

M2_PER_HA = 10_000


def rectangle_ha(field: CropField) -> float | None:
    if field.length_m is None or field.width_m is None:
        return None
    return field.length_m * field.width_m / M2_PER_HA


def area_ha(field: CropField) -> float:
    """0 for a field that has only a measured time."""
    return rectangle_ha(field) or field.area_ha or 0.0


def max_header_width_m(field: CropField) -> float:
    if field.max_header_width_m is not None:
        return field.max_header_width_m
    return min(field.length_m or math.inf, field.width_m or math.inf)
