"""A request in the solver's terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from app.planning.abilities import KMH_PER_M_S, Abilities, find_abilities, unbarred_cut_s
from app.planning.land import Land, column, measure_land
from app.planning.places import DEPOT_POINT, FetchRoads, Places, build_travel, gather_places
from app.planning.previous import PreviousPlan
from app.planning.reach import bar_unreachable, require_way_home
from app.planning.working_time import working_calendar
from app.schemas.request import CropField, Harvester, ScheduleRequest
from app.schemas.times import DAY_ENDING_KEYS, DAY_S, Clock
from solver import MatrixTravel, Plan, Problem, evaluate
from solver.arrays import Flags, Floats
from solver.calendar import INSTANT_S
from solver.problem import NONE

LEAST_SHARE_WITHOUT_AREA = 0.01
LEAST_SHARE = 1e-6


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
    abilities: Abilities
    can_reach: Flags
    """For each field: some harvester that can cut it has roads there and on to its end."""
    is_off_duty: Flags
    """For each harvester: it has no time for any field, and perhaps not even to reach its end."""
    snapped_m: Floats | None
    """On roads, how far each point lies from one."""
    clock: Clock | None
    calendar_ends_s: float
    """Working hours are laid out up to here."""
    problem: Problem


def prepare_harvest(
    request: ScheduleRequest, fetch_roads: FetchRoads | None = None, previous: PreviousPlan | None = None
) -> Harvest:
    field_order = np.array(
        sorted(range(len(request.fields)), key=lambda index: request.fields[index].id), dtype=np.int64
    )
    fields = [request.fields[index] for index in field_order]
    harvesters = sorted(request.harvesters, key=attrgetter("id"))
    land = measure_land(fields, column(harvesters, "header_width_m"))
    places = gather_places(request, field_order, land.gates)
    travel, snapped_m = build_travel(places, fetch_roads)
    clock = request.calendar.clock if request.calendar else None
    most = request.options.max_harvesters_per_field
    problem = Problem(
        travel=travel,
        field_point=np.arange(1, len(fields) + 1, dtype=np.int64),
        cut_s=unbarred_cut_s(fields, harvesters, land),
        share_left=1 - column(fields, "share_done"),
        priority=column(fields, "priority").astype(np.int64),
        ready_s=np.maximum(_times_s(fields, "ready_at", clock), 0.0),
        due_s=_times_s(fields, "due_at", clock),
        max_harvesters=np.array(
            [min(one.max_harvesters or most, len(harvesters)) for one in fields], np.int64
        ),
        least_share=_least_shares(land.area_ha, request.options.min_split_ha),
        start_point=places.start_point,
        end_point=places.end_point,
        speed_m_s=column(harvesters, "travel_speed_kmh") / KMH_PER_M_S,
        setup_s=column(harvesters, "setup_time_s"),
        start_field=np.where([bool(one.start_field) for one in harvesters], places.start_point - 1, NONE),
        available_from_s=np.maximum(_times_s(harvesters, "available_from", clock), 0.0),
        available_until_s=_times_s(harvesters, "available_until", clock),
        previous=previous.as_plan(fields, harvesters) if previous else None,
        move_penalty_s=previous.move_penalty_s if previous else 0.0,
    )
    require_way_home(problem, harvesters)
    calendar_ends_s = np.inf
    if request.calendar is not None:
        last_start_s = float(np.r_[problem.ready_s, problem.available_from_s].max())
        calendar, calendar_ends_s = working_calendar(request.calendar, last_start_s, _most_work_s(problem))
        problem = replace(problem, calendar=calendar)

    abilities = find_abilities(fields, harvesters, land, problem.cut_s)
    problem.cut_s[~abilities.can_cut] = np.inf
    bar_unreachable(problem)
    can_reach = np.isfinite(problem.cut_s).any(axis=1)
    is_off_duty = _release_off_duty(problem)
    _release_start_fields(problem)
    return Harvest(
        request=request,
        fields=fields,
        harvesters=harvesters,
        rows_as_listed=np.argsort(field_order).tolist(),
        land=land,
        places=places,
        abilities=abilities,
        can_reach=np.asarray(can_reach),
        is_off_duty=is_off_duty,
        snapped_m=snapped_m,
        clock=clock,
        calendar_ends_s=calendar_ends_s,
        problem=problem,
    )


def _times_s(items: Sequence[object], key: str, clock: Clock | None) -> Floats:
    """Where an item lacks the key, a beginning is 0 and an end infinite."""
    is_end = key in DAY_ENDING_KEYS
    texts = [getattr(item, key) for item in items]
    seconds = {text: clock.seconds(text, ends_day=is_end) for text in set(texts) if text and clock}
    return np.array([seconds.get(text, np.inf if is_end else 0.0) for text in texts], dtype=np.float64)


def _least_shares(area_ha: Floats, min_split_ha: float) -> Floats:
    shares = np.full(len(area_ha), LEAST_SHARE_WITHOUT_AREA)
    np.divide(np.minimum(min_split_ha, area_ha), area_ha, out=shares, where=area_ha > 0)
    return np.asarray(np.maximum(shares, LEAST_SHARE))


def _most_work_s(problem: Problem) -> float:
    """More than any route can take: every field at its slowest, each after the longest leg."""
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


def _release_off_duty(problem: Problem) -> Flags:
    """Bars every field to those whose time is up before they can set out or reach their end."""
    until_s, calendar = problem.available_until_s, problem.calendar
    if np.isinf(until_s).all():
        return np.zeros(problem.harvester_count, dtype=np.bool_)
    idle = evaluate(problem, Plan(((),) * problem.harvester_count))
    departure_s = calendar.beginning_s(calendar.working_s(problem.available_from_s))
    home_s = np.maximum([route.completion_s for route in idle.routes], departure_s)
    is_off_duty: Flags = home_s > until_s + INSTANT_S
    problem.cut_s[:, is_off_duty] = np.inf
    until_s[is_off_duty] = np.inf
    return is_off_duty


def _release_start_fields(problem: Problem) -> None:
    """A harvester that cannot cut the field in which it stands merely starts there."""
    for harvester in np.flatnonzero(problem.start_field != NONE):
        if np.isinf(problem.cut_s[problem.start_field[harvester], harvester]):
            problem.start_field[harvester] = NONE
