"""A problem, converted to the arrays that the search works on."""

from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

from solver.arrays import Floats, Indices, Ints, Records
from solver.matching import match_harvesters
from solver.mwoa.kernels.state import NO_ROAD_S, PLACE, InstanceArrays
from solver.mwoa.nodes import Nodes
from solver.options import Options
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem, Rule
from solver.timing import NOWHERE, timing_rules
from solver.travel import MEAN_RADIUS_M, MatrixTravel, StraightTravel, Travel

Routes = list[Indices]
"""Each harvester's nodes in order."""

NEIGHBOURS = 40
CANDIDATE_PAIRS = 50_000
"""Under due times, the neighbours are chosen from this many near pairs in all."""
NEAR_M = 50_000.0
"""Up to here, the start of the arcsine's series is right to a micrometre."""
FIELDS_PER_STRIP_SQUARE = 40


class RouteLists(NamedTuple):
    """A plan as lists of the search's nodes."""

    routes: Routes
    shares: Floats
    """For each node."""
    uncut_shares: Floats | float = 0.0
    """For each node, the part of its share that is left standing."""


class SearchInstance:
    """The fields that can be cut, renumbered so that near fields lie near each other in memory."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        travel = problem.travel
        fields = problem.possible_fields
        self.fields: Ints = fields[_strip_order(travel, problem.field_point[fields])]
        self.points: Ints = problem.field_point[self.fields]
        cut_s = problem.cut_s[self.fields] * problem.share_left[self.fields, None]
        self.timing = timing_rules(problem)
        has_due_times = bool(np.isfinite(problem.due_s).any())
        neighbours = (
            self._compatible_neighbours(cut_s) if has_due_times else travel.nearest(self.points, NEIGHBOURS)
        )

        neighbour_leg_s = _neighbour_leg_m(travel, self.points, neighbours) / problem.speed_m_s
        is_makespan = options.objective == "makespan"
        self.weights = (
            _weigh(cut_s, problem.setup_s + neighbour_leg_s) if is_makespan else np.ones(len(neighbour_leg_s))
        )
        self.neighbour_leg_cost = float((neighbour_leg_s * self.weights).mean())
        self.least_work: Floats = ((cut_s + problem.setup_s) * self.weights).min(axis=1)
        """For each field, the least weighted time in which any harvester sets up and cuts it."""

        self.nodes = Nodes(problem, options, self.timing, self.fields, cut_s, self.least_work)
        parts = self.nodes.part_fields
        if len(parts) > len(fields):
            cut_s = cut_s[parts]
        self.first_fields: Ints = np.full(problem.harvester_count, -1)
        most_idle = problem.harvester_count
        if options.use_all_harvesters:
            most_idle = self._match(cut_s)

        self.arrays = InstanceArrays(
            places=_places(travel, np.r_[self.points[parts], problem.start_point, problem.end_point]),
            rules=self.nodes.rules,
            cut_s=cut_s,
            neighbours=neighbours.astype(np.uint32),
            tables=_tables(travel),
            spans=self.timing.spans,
            curvature=_curvature(travel),
            near_square=_near_square(travel),
            minimises_makespan=is_makespan,
            has_missing_roads=Rule.MISSING_ROADS in problem.rules,
            has_due_times=has_due_times,
            has_windows=has_due_times or bool(self.timing.fields["ready_s"].any()),
            has_linked_nodes=bool(
                problem.rules & (Rule.SHARED_FIELDS | Rule.START_FIELDS | Rule.PREVIOUS_PLAN)
            ),
            most_idle=most_idle,
            move_penalty_s=float(problem.move_penalty_s),
        )
        self.has_rules = problem.has_rules(besides=Rule.SHARED_FIELDS) or self.nodes.can_split
        self.allows_part_cuts = bool(
            options.allows_part_cuts
            and np.isfinite(problem.available_until_s).any()
            and cut_s.any(where=np.isfinite(cut_s))
        )
        has_only_ends = not (
            problem.has_rules(besides=Rule.TIMES)
            or self.arrays.has_windows
            or self.timing.harvesters["free_s"].any()
            # Work of no length at closing time waits for the morning.
            or (len(self.timing.spans) > 1 and not (cut_s + problem.setup_s).all())
        )
        self.is_timed = self.has_rules and (self.allows_part_cuts or not has_only_ends)
        """False where a route is the sum of its legs and work, at most with a limit."""
        self.kinds = self._kinds()
        self.insertion_order = self._insertion_order()

    @property
    def field_count(self) -> int:
        return len(self.fields)

    def plan(self, route_lists: RouteLists) -> Plan:
        fields = self.arrays.rules["field"]
        routes, cut_shares = [], route_lists.shares - route_lists.uncut_shares
        for start, nodes in enumerate(route_lists.routes, len(self.arrays.cut_s)):
            parts = nodes if fields[start] == NOWHERE else np.r_[start, nodes]
            own = self.fields[fields[parts]]
            shares = cut_shares[parts] * self.problem.share_left[own]
            routes.append(tuple(map(Stop, own.tolist(), shares.tolist())))
        return Plan(tuple(routes))

    def distances_m(self, field: int) -> Floats:
        """From one field to every part. Where there is no road, it is very far."""
        points = self.points[self.nodes.part_fields]
        return np.minimum(self.problem.travel.distances_m(self.points[[field]], points), 1e9)

    def cluster_size(self, stop_s: float) -> float:
        """How many fields usually lie so close, and are so small, that together they are like one stop."""
        near = self.arrays.neighbours[:, :9]
        legs_s = self.problem.travel.times_s(
            self.points[:, None], self.points[near], float(self.problem.speed_m_s.mean())
        )
        return 1 + float(np.median((legs_s + self.least_work[near] < 0.25 * stop_s).sum(axis=1)))

    def _compatible_neighbours(self, cut_s: Floats) -> Ints:
        """Of each field's nearest others, those that it can best precede or follow in time."""
        problem, fields = self.problem, self.timing.fields[self.fields]
        near = problem.travel.nearest(self.points, max(NEIGHBOURS, CANDIDATE_PAIRS // max(len(fields), 1)))
        own, work_s = np.arange(len(fields))[:, None], (cut_s + problem.setup_s).min(axis=1)

        def distance_s(first: Ints, second: Ints) -> Floats:
            leg_s = problem.travel.times_s(
                self.points[first], self.points[second], float(problem.speed_m_s.mean())
            )
            leg_s, before, after = np.minimum(leg_s, NO_ROAD_S), fields[first], fields[second]
            wait_s = after["ready_s"] - leg_s - before["due_s"]
            warp_s = before["ready_s"] + work_s[first] + leg_s + work_s[second] - after["due_s"]
            return np.asarray(leg_s + 0.2 * np.maximum(wait_s, 0) + np.maximum(warp_s, 0))

        order = np.argsort(np.minimum(distance_s(own, near), distance_s(near, own)), axis=1, kind="stable")
        return np.take_along_axis(near, order[:, :NEIGHBOURS], axis=1)

    def _match(self, cut_s: Floats) -> int:
        """Finds a field for as many harvesters as can have one. Returns how many get none."""
        rules = self.nodes.rules
        is_free = rules["field"][len(cut_s) :][: cut_s.shape[1]] == NOWHERE
        can_cut = np.isfinite(cut_s) & is_free
        whole = can_cut[: self.field_count] & (rules["starters"][: self.field_count, None] == 0)
        self.first_fields = match_harvesters(whole)
        matched = match_harvesters(can_cut) if len(cut_s) > self.field_count else self.first_fields
        return int((is_free & (matched < 0)).sum())

    def _kinds(self) -> Ints:
        """The same number for harvesters that could take over each other's routes unchanged."""
        problem = self.problem
        rules = structured_to_unstructured(self.timing.harvesters)
        traits = np.c_[problem.speed_m_s, problem.start_point, problem.end_point, rules]
        seen: dict[bytes, int] = {}
        sample = self.arrays.cut_s[:: max(1, self.field_count // 1000)]
        keys = (own.tobytes() + cuts.tobytes() for own, cuts in zip(traits, sample.T, strict=True))
        return np.array([seen.setdefault(key, len(seen)) for key in keys])

    def _insertion_order(self) -> Ints:
        """The order for inserting many fields: large ones early, unless time may run out."""
        rules = self.arrays.rules[: self.field_count]
        may_run_out = np.isfinite(self.problem.available_until_s).all()
        key = self.least_work / rules["value"] if may_run_out else -self.least_work
        return np.lexsort((key, rules["starters"] == 0))


def _weigh(cut_s: Floats, overhead_s: Floats) -> Floats:
    """The price of each harvester's second: how fast it is beside the others, on the same fields."""
    sample = cut_s[:: max(1, len(cut_s) // 1000)]
    can_cut = np.isfinite(sample)
    work_s = np.where(can_cut, sample + overhead_s + 1e-6, 0.0)
    usual_s = work_s.sum(axis=1) / can_cut.sum(axis=1)
    weights = ((usual_s[:, None] * can_cut).sum(axis=0) + 1e-9) / (work_s.sum(axis=0) + 1e-9)
    return np.asarray(weights / weights.mean())


def _places(travel: Travel, points: Ints) -> Records:
    result = np.zeros(len(points), PLACE)
    if isinstance(travel, StraightTravel):
        for axis, values in zip("xyz", travel.points_m[points].T, strict=False):
            result[axis] = values
    result["point"] = np.where(points == NONE, NOWHERE, points)
    result["x"][points == NONE] = np.nan
    return result


def _tables(travel: Travel) -> Floats:
    """The distance and time tables, stacked. Empty for straight lines."""
    if isinstance(travel, StraightTravel):
        return np.zeros((0, 0, 0))
    given = [travel.table_m] if travel.least_s is None else [travel.table_m, travel.least_s]
    return np.array(given, dtype=np.float64, order="C")


def detour_factor(travel: Travel) -> float:
    return travel.detour_factor if isinstance(travel, StraightTravel) else 1.0


def _curvature(travel: Travel) -> float:
    return 1 / (24 * MEAN_RADIUS_M**2) if isinstance(travel, StraightTravel) and travel.is_on_globe else 0.0


def _near_square(travel: Travel) -> float:
    if isinstance(travel, MatrixTravel):
        return -1.0
    return NEAR_M**2 if travel.is_on_globe else np.inf


def flat_positions(travel: Travel, points: Ints) -> Floats | None:
    """Two coordinates for each point, roughly in metres. A table has none."""
    if isinstance(travel, MatrixTravel):
        return None
    positions = travel.points_m[points]
    if not travel.is_on_globe or len(points) == 0:
        return positions[:, :2]
    x, y, z = positions[0]
    longitude, latitude = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
    outwards = positions[:, 0] * np.cos(longitude) + positions[:, 1] * np.sin(longitude)
    east = positions[:, 1] * np.cos(longitude) - positions[:, 0] * np.sin(longitude)
    return np.asarray(np.c_[east, positions[:, 2] * np.cos(latitude) - outwards * np.sin(latitude)])


def _strip_order(travel: Travel, points: Ints) -> Ints:
    """An order of the points that runs up and down parallel strips."""
    positions = flat_positions(travel, points)
    if positions is None:
        return np.arange(len(points))
    strips = max(1, int(np.sqrt(len(points) / FIELDS_PER_STRIP_SQUARE)))
    strip = np.argsort(np.argsort(positions[:, 0], kind="stable")) * strips // max(len(points), 1)
    return np.lexsort((np.where(strip % 2, -1, 1) * positions[:, 1], strip))


def _neighbour_leg_m(travel: Travel, points: Ints, neighbours: Ints) -> float:
    """The mean distance from a field to its three nearest."""
    legs_m = travel.distances_m(points[:, None], points[neighbours[:, :3]])
    legs_m = legs_m[np.isfinite(legs_m)]
    return float(legs_m.mean()) if legs_m.size else 0.0
