"""The search's nodes: one for each field, spare ones for the parts of shared fields, and their rules."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Indices, Ints, copy_members
from solver.evaluation import field_values
from solver.mwoa.kernels.state import NODE_RULES
from solver.options import Options
from solver.plan import Plan
from solver.problem import NONE, Problem
from solver.sharing import least_parts, start_field_shares
from solver.timing import NOWHERE, TimingRules

SPARE_PARTS = 2000
"""With more possible parts than this, each field gets only as many as its size could call for."""
FINE_ROUTE = 4
"""With this many fields to a route and none of them large, parts only improve on a plan of whole fields."""


class Nodes:
    """Assigns nodes to the fields and their parts, and links the parts of each field in a ring."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        timing: TimingRules,
        fields: Ints,
        cut_s: Floats,
        least_work: Floats,
    ) -> None:
        self._problem, self._fields, self._allows_part_cuts = problem, fields, options.allows_part_cuts
        self._number_of = np.full(problem.field_count, NONE)
        self._number_of[fields] = np.arange(len(fields))
        least = least_parts(problem)[fields]
        starters = {int(self._number_of[field]): own for field, own in start_field_shares(problem).items()}
        starter_counts = np.array(
            [len(starters.get(field, ())) for field in range(len(fields))], dtype=np.int64
        )

        route_shares = least_work / max(least_work.sum() / problem.harvester_count, 1e-9)
        most = np.minimum(problem.max_harvesters[fields], np.isfinite(cut_s).sum(axis=1))
        most = np.minimum(most, (1 / least + 1e-9).astype(np.int64))
        if (most - 1).sum() > SPARE_PARTS:
            most = np.minimum(most, 2 + (4 * route_shares).astype(np.int64))
        most = np.maximum(most, starter_counts)
        self.part_fields: Ints = np.r_[np.arange(len(fields)), np.repeat(np.arange(len(fields)), most - 1)]
        self.can_split = bool((most > 1).any())
        self.has_large_fields = bool(
            (starter_counts > 1).any()
            or len(fields) < FINE_ROUTE * problem.harvester_count
            or (route_shares[most > 1] > 0.6).any()
        )

        own = np.zeros(len(fields), NODE_RULES)
        copy_members(timing.fields[fields], own)
        own["value"] = field_values(problem, options)[fields]
        own["standing_weight"] *= problem.share_left[fields]
        # Even work of no length is late for a due time before the first working hour.
        own["due_s"][own["due_clock_s"] < problem.calendar.opens_s[0]] = -1.0
        own["least_share"] = np.minimum(least, 1 / most)
        own["split_rate"] = np.clip(route_shares**2 / 2, 0.02, 0.7) + 0.1 * np.isfinite(own["due_s"])
        own["most_parts"], own["starters"], own["field"] = most, starter_counts, np.arange(len(fields))
        ends = np.zeros(2 * problem.harvester_count, NODE_RULES)
        ends["due_s"], ends["field"] = np.inf, NOWHERE
        self.rules = np.concatenate([own[self.part_fields], ends]).astype(NODE_RULES)
        self.shares: Floats = np.ones(len(self.rules))
        """Of each node, while only the start fields are planned."""
        self._link_parts(starters)
        for harvester, part, _ in self._stops(problem.previous) if problem.previous else ():
            self.rules["previous_harvester"][part] = harvester

    def _link_parts(self, starters: dict[int, dict[int, float]]) -> None:
        rules, first_start = self.rules, len(self.part_fields)
        rings = {field: [field] for field in [*self.part_fields[len(self._fields) :].tolist(), *starters]}
        for part in range(len(self._fields), first_start):
            rings[self.part_fields[part]].append(part)
        for field, shares in starters.items():
            for harvester, share in shares.items():
                rules[first_start + harvester] = rules[field]
                self.shares[first_start + harvester] = share
                rings[field].append(first_start + harvester)
        rules["sibling"], rules["previous_harvester"] = np.arange(len(rules)), NOWHERE
        for ring in rings.values():
            rules["sibling"][ring] = np.roll(ring, -1)

    def of_plan(self, plan: Plan) -> tuple[list[Indices], Floats]:
        """A plan's routes as nodes, and each node's share."""
        routes: list[list[int]] = [[] for _ in plan.routes]
        shares = self.shares.copy()
        for harvester, part, share in self._stops(plan):
            if part < len(self.part_fields):
                routes[harvester].append(part)
            # A part that is too small now spoils the sum, so that the field is shared out anew.
            is_large_enough = share >= self.rules["least_share"][part] - 1e-9
            shares[part] = 1.0 if abs(share - 1) < 1e-9 else share * is_large_enough
        # A part-cut field is held whole, or in parts that add up. Its route then shortens it again.
        placed = np.array([part for route in routes for part in route], dtype=np.int64)
        totals = np.bincount(self.part_fields[placed], shares[placed], len(self._fields))[
            self.part_fields[placed]
        ]
        is_short = self._allows_part_cuts & (self.rules["starters"][placed] == 0) & (totals > 0)
        shares[placed[is_short]] /= totals[is_short]
        return [np.array(route, np.uint32) for route in routes], shares

    def _stops(self, plan: Plan) -> Iterator[tuple[int, int, float]]:
        """The harvester, the node and the share of the rest, for each stop that is still possible."""
        problem, rules, first_start = self._problem, self.rules, len(self.part_fields)
        next_part: dict[int, int] = {}
        for harvester, stops in enumerate(plan.routes):
            for stop in stops:
                field = int(self._number_of[stop.field])
                if field == NONE or np.isinf(problem.cut_s[stop.field, harvester]):
                    continue
                part = next_part.get(field, field)
                if rules["field"][first_start + harvester] == field:
                    part = first_start + harvester
                elif part < first_start:
                    sibling = int(rules["sibling"][part])
                    next_part[field] = first_start if sibling == field else sibling
                else:
                    continue
                yield harvester, part, stop.share / problem.share_left[stop.field]

    def start_fields(self) -> Ints:
        numbers = np.r_[self._number_of, NONE][self._problem.start_field]
        return np.where(numbers == NONE, NOWHERE, numbers)
