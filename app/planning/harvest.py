"""A request in the solver's terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from app.planning.sizes import M2_PER_HA, max_header_width_m
from app.schemas.request import CropField, Harvester, ScheduleRequest
from solver import Problem, StraightTravel
from solver.arrays import Floats
from solver.cutting import Cutters, Sizes, cutting_times_s, header_fits

KMH_PER_M_S = 3.6
DEPOT_POINT = 0


@dataclass(frozen=True, kw_only=True)
class Harvest:
    """`fields` and `harvesters` are in the problem's order: by id, so that their listing changes no plan."""

    request: ScheduleRequest
    fields: list[CropField]
    harvesters: list[Harvester]
    problem: Problem


def prepare_harvest(request: ScheduleRequest) -> Harvest:
    fields = sorted(request.fields, key=attrgetter("id"))
    harvesters = sorted(request.harvesters, key=attrgetter("id"))
    places = [request.depot, *(field.location for field in fields)]
    problem = Problem(
        travel=StraightTravel(np.column_stack([_column(places, "x"), _column(places, "y")])),
        field_point=np.arange(1, len(places), dtype=np.int64),
        cut_s=_cut_s(fields, harvesters),
        start_point=np.full(len(harvesters), DEPOT_POINT, dtype=np.int64),
        end_point=np.full(len(harvesters), DEPOT_POINT, dtype=np.int64),
        speed_m_s=_column(harvesters, "travel_speed_kmh") / KMH_PER_M_S,
        setup_s=_column(harvesters, "setup_time_s"),
    )
    return Harvest(request=request, fields=fields, harvesters=harvesters, problem=problem)


def _cut_s(fields: list[CropField], harvesters: list[Harvester]) -> Floats:
    sizes = Sizes(
        length_m=_column(fields, "length_m"),
        width_m=_column(fields, "width_m"),
        area_m2=_column(fields, "area_ha") * M2_PER_HA,
    )
    cutters = Cutters(
        header_width_m=_column(harvesters, "header_width_m"),
        speed_m_s=_column(harvesters, "harvest_speed_kmh") / KMH_PER_M_S,
        turn_s=_column(harvesters, "turn_time_s"),
        efficiency=_column(harvesters, "field_efficiency"),
    )
    cut_s = cutting_times_s(sizes, cutters)
    _write_measured_times(cut_s, fields, harvesters)
    widest_m = np.array([max_header_width_m(field) for field in fields])
    cut_s[~header_fits(widest_m, cutters.header_width_m)] = np.inf
    return cut_s


def _write_measured_times(cut_s: Floats, fields: list[CropField], harvesters: list[Harvester]) -> None:
    columns = {harvester.id: column for column, harvester in enumerate(harvesters)}
    for row, field in enumerate(fields):
        measured = field.harvest_time_s
        if isinstance(measured, dict):
            cut_s[row, [columns[harvester_id] for harvester_id in measured]] = list(measured.values())
        elif measured is not None:
            cut_s[row] = measured


def _column(items: Sequence[object], key: str) -> Floats:
    """NaN where an item lacks the key."""
    return np.array([getattr(item, key) for item in items], dtype=np.float64)
