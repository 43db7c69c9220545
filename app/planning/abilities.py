"""Which harvester may cut which field, and how long it takes."""

from dataclasses import dataclass

import numpy as np

from app.planning.land import M2_PER_HA, Land, column
from app.schemas.request import CropField, Harvester
from app.schemas.values import folded_crop
from solver.arrays import Flags, Floats
from solver.cutting import Cutters, Sizes, cutting_times_s, header_fits

KMH_PER_M_S = 3.6


@dataclass(frozen=True, kw_only=True, eq=False)
class Abilities:
    """Fields by harvesters, wherever and whenever they are."""

    has_time: Flags
    """False where a field has only a map of measured times, which omits the harvester."""
    header_fits: Flags
    takes_crop: Flags
    is_allowed: Flags

    @property
    def can_cut(self) -> Flags:
        return self.has_time & self.header_fits & self.takes_crop & self.is_allowed


def find_abilities(
    fields: list[CropField], harvesters: list[Harvester], land: Land, cut_s: Floats
) -> Abilities:
    return Abilities(
        has_time=np.isfinite(cut_s),
        header_fits=header_fits(land.max_header_width_m, column(harvesters, "header_width_m")),
        takes_crop=_takes_crop(fields, harvesters),
        is_allowed=_is_allowed(fields, harvesters),
    )


def unbarred_cut_s(fields: list[CropField], harvesters: list[Harvester], land: Land) -> Floats:
    """Fields by harvesters, whether or not they may: infinite only where no time can be told."""
    sizes = Sizes(
        length_m=column(fields, "length_m"),
        width_m=column(fields, "width_m"),
        area_m2=column(fields, "area_ha") * M2_PER_HA,
    )
    cutters = Cutters(
        header_width_m=column(harvesters, "header_width_m"),
        speed_m_s=column(harvesters, "harvest_speed_kmh") / KMH_PER_M_S,
        turn_s=column(harvesters, "turn_time_s"),
        efficiency=column(harvesters, "field_efficiency"),
    )
    factors = column(fields, "speed_factor")
    cut_s = cutting_times_s(sizes, cutters, factors)
    if land.survey is not None:
        cut_s[land.has_boundary] = land.survey.cut_s(
            cutters.speed_m_s, cutters.turn_s, cutters.efficiency, factors[land.has_boundary]
        )
    columns = {harvester.id: index for index, harvester in enumerate(harvesters)}
    for row, field in enumerate(fields):
        measured = field.harvest_time_s
        if isinstance(measured, dict):
            cut_s[row, [columns[harvester_id] for harvester_id in measured]] = list(measured.values())
        elif measured is not None:
            cut_s[row] = measured
    return cut_s


def _takes_crop(fields: list[CropField], harvesters: list[Harvester]) -> Flags:
    numbers: dict[str, int] = {"": 0}
    crops = [numbers.setdefault(folded_crop(field.crop or ""), len(numbers)) for field in fields]
    takes = np.ones((len(numbers), len(harvesters)), dtype=np.bool_)
    for index, harvester in enumerate(harvesters):
        if harvester.crops is not None:
            takes[1:, index] = False
            takes[[numbers.get(folded_crop(crop), 0) for crop in harvester.crops], index] = True
    return takes[crops]


def _is_allowed(fields: list[CropField], harvesters: list[Harvester]) -> Flags:
    columns = {harvester.id: index for index, harvester in enumerate(harvesters)}
    is_allowed = np.ones((len(fields), len(harvesters)), dtype=np.bool_)
    for row, field in enumerate(fields):
        if field.allowed_harvesters is not None:
            is_allowed[row] = False
            is_allowed[row, [columns[harvester_id] for harvester_id in field.allowed_harvesters]] = True
    return is_allowed
