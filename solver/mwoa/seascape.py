"""A problem, prepared for the search."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.matching import match_harvesters
from solver.mwoa.kernels.layout import PLACE, Indices, Network
from solver.options import Options
from solver.plan import Plan
from solver.problem import Problem

Routes = list[Indices]
"""Each harvester's fields in order, by the search's own numbers."""

NEIGHBOURS = 40


class Seascape:
    """The fields that can be cut, renumbered so that near fields lie near each other in memory."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        can_cut = np.isfinite(problem.cut_s)
        fields = np.flatnonzero(can_cut.any(axis=1))
        self.fields: Ints = fields[_strip_order(problem.travel.points_m[problem.field_point[fields]])]
        self.points: Ints = np.r_[problem.field_point[self.fields], problem.start_point, problem.end_point]

        self.first_fields: Ints = np.full(problem.harvester_count, -1)
        if options.use_all_harvesters:
            self.first_fields = match_harvesters(can_cut[self.fields])
        positions = problem.travel.points_m[self.points]
        places = np.zeros(len(positions), PLACE)
        places["x"], places["y"] = positions.T
        self.network = Network(
            places=places,
            cut_s=np.ascontiguousarray(problem.cut_s[self.fields], dtype=np.float64),
            neighbours=problem.travel.nearest(self.points[: len(fields)], NEIGHBOURS).astype(np.uint32),
            minimises_makespan=options.objective == "makespan",
            most_idle=int((self.first_fields < 0).sum()),
        )
        hop_s = self._typical_hop_m() / problem.speed_m_s
        self.weights = self._weigh(hop_s) if options.objective == "makespan" else np.ones(len(hop_s))
        self.worth: Floats = ((self.network.cut_s + problem.setup_s) * self.weights).min(axis=1)
        """For each field, what the best-suited harvester would spend on it."""
        self.kinds = self._kinds()
        self.hop_cost = float((hop_s * self.weights).mean())

    @property
    def field_count(self) -> int:
        return len(self.fields)

    def plan(self, routes: Routes) -> Plan:
        return Plan.of_whole_fields(self.fields[route].tolist() for route in routes)

    def distances_m(self, field: int) -> Floats:
        """From one field to every field."""
        return self.problem.travel.distances_m(self.points[[field]], self.points[: self.field_count])

    def _kinds(self) -> Ints:
        """The same number for harvesters that could take over each other's routes unchanged."""
        problem = self.problem
        traits = np.c_[problem.speed_m_s, problem.setup_s, problem.start_point, problem.end_point]
        seen: dict[bytes, int] = {}
        keys = (
            own.tobytes() + cuts.tobytes() for own, cuts in zip(traits, self.network.cut_s.T, strict=True)
        )
        return np.array([seen.setdefault(key, len(seen)) for key in keys])

    def _typical_hop_m(self) -> float:
        nearest = self.network.neighbours[:, :3]
        if nearest.size == 0:
            return 0.0
        origins = self.points[: self.field_count, None]
        return float(self.problem.travel.distances_m(origins, self.points[nearest]).mean())

    def _weigh(self, hop_s: Floats) -> Floats:
        """What a second of each harvester is worth: how fast it is beside the others, on the same fields."""
        sample = self.network.cut_s[:: max(1, self.field_count // 1000)]
        can_cut = np.isfinite(sample)
        work_s = np.where(can_cut, sample + self.problem.setup_s + hop_s + 1e-6, 0.0)
        usual_s = work_s.sum(axis=1) / can_cut.sum(axis=1)
        weights = ((usual_s[:, None] * can_cut).sum(axis=0) + 1e-9) / (work_s.sum(axis=0) + 1e-9)
        return np.asarray(weights / weights.mean())


def _strip_order(positions: Floats) -> Ints:
    """An order that snakes through the fields in strips."""
    strips = max(1, int(np.sqrt(len(positions) / NEIGHBOURS)))
    strip = np.argsort(np.argsort(positions[:, 0], kind="stable")) * strips // max(len(positions), 1)
    return np.lexsort((np.where(strip % 2, -1, 1) * positions[:, 1], strip))
