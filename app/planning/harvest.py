"""A request in the solver's terms."""

from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from app.planning.land import M2_PER_HA, Land, column, measure_land
from app.planning.places import DEPOT_POINT, FetchRoads, Places, build_travel, gather_places
from app.planning.reach import bar_unreachable
from app.schemas.request import CropField, Harvester, ScheduleRequest
from solver import Problem
from solver.arrays import Flags, Floats
from solver.cutting import Cutters, Sizes, cutting_times_s, header_fits

KMH_PER_M_S = 3.6


@dataclass(frozen=True, kw_only=True, eq=False)
class Harvest:
    """Fields and harvesters are in the problem's order: by id, so that their listing changes no plan."""

    request: ScheduleRequest
    fields: list[CropField]
    harvesters: list[Harvester]
    rows_as_listed: list[int]
    """For each field of the request, its index in `fields`."""
    land: Land
    places: Places
    has_fitting_header: Flags
    """Some harvester could cut the field, if it got there."""
    snapped_m: Floats | None
    """On roads, how far each point lies from one."""
    problem: Problem


def prepare_harvest(request: ScheduleRequest, fetch_roads: FetchRoads | None = None) -> Harvest:
    field_order = np.array(sorted(range(len(request.fields)), key=lambda index: request.fields[index].id))
    fields = [request.fields[index] for index in field_order]
    harvesters = sorted(request.harvesters, key=attrgetter("id"))
    land = measure_land(fields, column(harvesters, "header_width_m"))
    places = gather_places(request, field_order, land.gates)
    travel, snapped_m = build_travel(places, fetch_roads)
    problem = Problem(
        travel=travel,
        field_point=np.arange(1, len(fields) + 1, dtype=np.int64),
        cut_s=_cut_s(fields, harvesters, land),
        start_point=np.full(len(harvesters), DEPOT_POINT, dtype=np.int64),
        end_point=np.full(len(harvesters), DEPOT_POINT, dtype=np.int64),
        speed_m_s=column(harvesters, "travel_speed_kmh") / KMH_PER_M_S,
        setup_s=column(harvesters, "setup_time_s"),
    )
    has_fitting_header = np.isfinite(problem.cut_s.min(axis=1))
    bar_unreachable(problem)
    return Harvest(
        request=request,
        fields=fields,
        harvesters=harvesters,
        rows_as_listed=np.argsort(field_order).tolist(),
        land=land,
        places=places,
        has_fitting_header=has_fitting_header,
        snapped_m=snapped_m,
        problem=problem,
    )


def _cut_s(fields: list[CropField], harvesters: list[Harvester], land: Land) -> Floats:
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
    cut_s = cutting_times_s(sizes, cutters)
    if land.survey is not None:
        cut_s[land.has_boundary] = land.survey.cut_s(cutters.speed_m_s, cutters.turn_s, cutters.efficiency)
    _write_measured_times(cut_s, fields, harvesters)
    cut_s[~header_fits(land.max_header_width_m, cutters.header_width_m)] = np.inf
    return cut_s


def _write_measured_times(cut_s: Floats, fields: list[CropField], harvesters: list[Harvester]) -> None:
    columns = {harvester.id: index for index, harvester in enumerate(harvesters)}
    for row, field in enumerate(fields):
        measured = field.harvest_time_s
        if isinstance(measured, dict):
            cut_s[row, [columns[harvester_id] for harvester_id in measured]] = list(measured.values())
        elif measured is not None:
            cut_s[row] = measured
