"""Turns a request into the solver's `Problem`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from dataclasses import fields as dataclass_fields
from functools import cached_property
from operator import attrgetter

import numpy as np

from app.planning.field_geometry import M2_PER_HA, FieldGeometry, measure_fields, values_of
from app.planning.previous_plan import PreviousPlan
from app.planning.roads import FetchRoads
from app.planning.travel import Places, build_travel, exclude_unreachable, number_places, require_road_to_end
from app.planning.working_time import working_calendar
from app.schemas.calendar import DAY_ENDING_KEYS, DAY_S, Clock
from app.schemas.request import CropField, Harvester, ScheduleRequest
from app.schemas.result import PlanWarning
from app.schemas.travel import DEPOT_POINT
from app.schemas.values import folded_crop
from solver import MatrixTravel, Options, Plan, Problem, evaluate
from solver.arrays import Flags, Floats
from solver.calendar import INSTANT_S
from solver.problem import NONE
from solver.service_time.rectangles import CuttingRates, FieldSizes, cutting_times_s, header_fits

KMH_PER_M_S = 3.6
LEAST_SHARE_WITHOUT_AREA = 0.01
LEAST_SHARE = 1e-6
UNKNOWN_AREA_HA = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Eligibility:
    """Which harvester may cut which field, apart from roads and times. Arrays are fields by harvesters."""

    has_time: Flags
    """False where a field has only a map of measured times, which omits the harvester."""
    header_fits: Flags
    takes_crop: Flags
    is_allowed: Flags

    @cached_property
    def can_cut(self) -> Flags:
        return self.has_time & self.header_fits & self.takes_crop & self.is_allowed


@dataclass(frozen=True, kw_only=True, eq=False)
class PreparedProblem:
    """A `Problem`, with what is needed to explain its plan in the request's terms.

    Fields and harvesters are sorted by id, so that their order in the request changes no plan. A field's
    index is called its row, and a harvester's its column, as in `Problem.cut_s`.
    """

    request: ScheduleRequest
    fields: list[CropField]
    harvesters: list[Harvester]
    rows_in_request_order: list[int]
    """For each field of the request, its index in `fields`."""
    geometry: FieldGeometry
    places: Places
    eligibility: Eligibility
    can_reach: Flags
    """For each field: some harvester that can cut it has roads there and on to its end."""
    is_unavailable: Flags
    """For each harvester: it has no time for any field, and perhaps not even to reach its end."""
    snapped_m: Floats | None
    """For the mode `roads`: how far each point lies from the nearest road."""
    road_warnings: tuple[PlanWarning, ...]
    clock: Clock | None
    calendar_ends_s: float
    """The problem's calendar ignores working hours after this time."""
    problem: Problem

    @cached_property
    def rows(self) -> dict[str, int]:
        """By field id."""
        return {field.id: row for row, field in enumerate(self.fields)}

    @cached_property
    def columns(self) -> dict[str, int]:
        """By harvester id."""
        return {harvester.id: column for column, harvester in enumerate(self.harvesters)}


def prepare_problem(
    request: ScheduleRequest, fetch_roads: FetchRoads | None = None, previous: PreviousPlan | None = None
) -> PreparedProblem:
    fields = sorted(request.fields, key=attrgetter("id"))
    harvesters = sorted(request.harvesters, key=attrgetter("id"))
    geometry = measure_fields(fields, values_of(harvesters, "header_width_m"))
    places = number_places(request, fields, harvesters, geometry.gates)
    rows = {field.id: row for row, field in enumerate(fields)}
    travel, roads = build_travel(places, fetch_roads)
    clock = request.calendar.clock if request.calendar else None
    most = request.options.max_harvesters_per_field
    problem = Problem(
        travel=travel,
        field_point=places.field_point,
        cut_s=unrestricted_cut_s(fields, harvesters, geometry),
        share_left=1 - values_of(fields, "share_done"),
        priority=values_of(fields, "priority").astype(np.int64),
        area_ha=np.where(geometry.area_ha > 0, geometry.area_ha, UNKNOWN_AREA_HA),
        ready_s=np.maximum(_times_s(fields, "ready_at", clock), 0.0),
        due_s=_times_s(fields, "due_at", clock),
        max_harvesters=np.minimum([one.max_harvesters or most for one in fields], len(harvesters)),
        least_share=_least_shares(geometry.area_ha, request.options.min_split_ha),
        start_point=places.start_point,
        end_point=places.end_point,
        speed_m_s=values_of(harvesters, "travel_speed_kmh") / KMH_PER_M_S,
        setup_s=values_of(harvesters, "setup_time_s"),
        start_field=np.array([rows.get(one.start_field or "", NONE) for one in harvesters], np.int64),
        available_from_s=np.maximum(_times_s(harvesters, "available_from", clock), 0.0),
        available_until_s=_times_s(harvesters, "available_until", clock),
        previous=previous.as_plan(fields, harvesters) if previous else None,
        move_penalty_s=previous.move_penalty_s if previous else 0.0,
    )
    require_road_to_end(problem, harvesters)
    calendar_ends_s = np.inf
    if request.calendar is not None:
        last_start_s = float(np.r_[problem.ready_s, problem.available_from_s].max())
        calendar, calendar_ends_s = working_calendar(request.calendar, last_start_s, _work_bound_s(problem))
        problem = replace(problem, calendar=calendar)

    eligibility = _eligibility(fields, harvesters, geometry, problem.cut_s)
    problem.cut_s[~eligibility.can_cut] = np.inf
    exclude_unreachable(problem)
    can_reach = np.isfinite(problem.cut_s).any(axis=1)
    is_unavailable = _exclude_unavailable(problem)
    _drop_uncuttable_start_fields(problem)
    return PreparedProblem(
        request=request,
        fields=fields,
        harvesters=harvesters,
        rows_in_request_order=[rows[field.id] for field in request.fields],
        geometry=geometry,
        places=places,
        eligibility=eligibility,
        can_reach=np.asarray(can_reach),
        is_unavailable=is_unavailable,
        snapped_m=roads.snapped_m if roads else None,
        road_warnings=roads.warnings if roads else (),
        clock=clock,
        calendar_ends_s=calendar_ends_s,
        problem=problem,
    )


def solver_options(request: ScheduleRequest, time_limit_s: float | None = 0.0, threads: int = 1) -> Options:
    """An option that the solver knows by the same name is passed on as it is."""
    names = {one.name for one in dataclass_fields(Options)} - {"time_limit_s"}
    return Options(**request.options.model_dump(include=names), time_limit_s=time_limit_s, threads=threads)


def _times_s(items: Sequence[object], key: str, clock: Clock | None) -> Floats:
    """One time key of all the items, in seconds. A missing start is 0, and a missing deadline infinite."""
    is_end = key in DAY_ENDING_KEYS
    texts = [getattr(item, key) for item in items]
    seconds = {text: clock.seconds(text, ends_day=is_end) for text in set(texts) if text and clock}
    return np.array([seconds.get(text, np.inf if is_end else 0.0) for text in texts], dtype=np.float64)


def _least_shares(area_ha: Floats, min_split_ha: float) -> Floats:
    shares = np.full(len(area_ha), LEAST_SHARE_WITHOUT_AREA)
    np.divide(np.minimum(min_split_ha, area_ha), area_ha, out=shares, where=area_ha > 0)
    return np.asarray(np.maximum(shares, LEAST_SHARE))


def _work_bound_s(problem: Problem) -> float:
    """An upper bound on a route's working time: every field at its slowest, each after the longest leg."""
    travel, slowest_m_s = problem.travel, float(problem.speed_m_s.min())
    if isinstance(travel, MatrixTravel):
        leg_s = _largest(travel.table_m) / slowest_m_s
        leg_s = leg_s if travel.least_s is None else max(leg_s, _largest(travel.least_s))
    else:
        leg_s = 2 * _largest(travel.times_s(np.array([DEPOT_POINT]), np.arange(len(travel)), slowest_m_s))
    cutting_s = problem.cut_s.max(axis=1, where=np.isfinite(problem.cut_s), initial=0.0).sum()
    # The margin is for a plan sent for evaluation, which may visit a field twice.
    return float(2 * (cutting_s + (problem.field_count + 1) * (leg_s + problem.setup_s.max())) + 7 * DAY_S)


def _largest(table: Floats) -> float:
    return float(table.max(where=np.isfinite(table), initial=0.0))


def _exclude_unavailable(problem: Problem) -> Flags:
    """Finds the harvesters whose time is up before they can set out or reach their end, and idles them."""
    until_s, calendar = problem.available_until_s, problem.calendar
    if np.isinf(until_s).all():
        return np.zeros(problem.harvester_count, dtype=np.bool_)
    idle = evaluate(problem, Plan(((),) * problem.harvester_count))
    departure_s = calendar.beginning_s(calendar.working_s(problem.available_from_s))
    home_s = np.maximum([route.completion_s for route in idle.routes], departure_s)
    is_unavailable: Flags = home_s > until_s + INSTANT_S
    problem.cut_s[:, is_unavailable] = np.inf
    until_s[is_unavailable] = np.inf
    return is_unavailable


def _drop_uncuttable_start_fields(problem: Problem) -> None:
    """A harvester that cannot cut its start field keeps only the start point."""
    for harvester in np.flatnonzero(problem.start_field != NONE):
        if np.isinf(problem.cut_s[problem.start_field[harvester], harvester]):
            problem.start_field[harvester] = NONE


def _eligibility(
    fields: list[CropField], harvesters: list[Harvester], geometry: FieldGeometry, cut_s: Floats
) -> Eligibility:
    return Eligibility(
        has_time=np.isfinite(cut_s),
        header_fits=header_fits(geometry.max_header_width_m, values_of(harvesters, "header_width_m")),
        takes_crop=_takes_crop(fields, harvesters),
        is_allowed=_is_allowed(fields, harvesters),
    )


def unrestricted_cut_s(
    fields: list[CropField], harvesters: list[Harvester], geometry: FieldGeometry
) -> Floats:
    """Cutting times, fields by harvesters, ignoring eligibility. Infinite only where no time is known."""
    sizes = FieldSizes(
        length_m=values_of(fields, "length_m"),
        width_m=values_of(fields, "width_m"),
        area_m2=values_of(fields, "area_ha") * M2_PER_HA,
    )
    rates = CuttingRates(
        header_width_m=values_of(harvesters, "header_width_m"),
        speed_m_s=values_of(harvesters, "harvest_speed_kmh") / KMH_PER_M_S,
        turn_s=values_of(harvesters, "turn_time_s"),
        efficiency=values_of(harvesters, "field_efficiency"),
    )
    factors = values_of(fields, "speed_factor")
    cut_s = cutting_times_s(sizes, rates, factors)
    if geometry.boundaries is not None:
        cut_s[geometry.has_boundary] = geometry.boundaries.cut_s(
            rates.speed_m_s, rates.turn_s, rates.efficiency, factors[geometry.has_boundary]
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
