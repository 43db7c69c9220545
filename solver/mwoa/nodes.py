"""The search's nodes: one for each field, spare ones for the parts of shared fields, and their rules."""

from collections import defaultdict

import numpy as np

from solver.arrays import Floats, Ints
from solver.mwoa.kernels.state import NOWHERE, TERMS, Indices
from solver.problem import NONE, Problem

SPARE_PARTS = 2000
"""With more possible parts than this, each field gets only as many as its size could call for."""
FINE_ROUTE = 4
"""With this many fields to a route and none of them large, parts only improve on a plan of whole fields."""


class Numbering:
    def __init__(self, problem: Problem, fields: Ints, cut_s: Floats, worth: Floats) -> None:
        self._problem, self._fields = problem, fields
        self._number_of = np.full(problem.field_count, NONE)
        self._number_of[fields] = np.arange(len(fields))
        least = np.clip(problem.least_share[fields] / problem.share_left[fields], 1e-6, 1.0)
        holders = self._find_holders(cut_s, least)
        holder_counts = np.array(
            [len(holders.get(field, ())) for field in range(len(fields))], dtype=np.int64
        )

        routes_worth = worth / max(worth.sum() / problem.harvester_count, 1e-9)
        most = np.minimum(problem.max_harvesters[fields], np.isfinite(cut_s).sum(axis=1))
        most = np.minimum(most, (1 / least + 1e-9).astype(np.int64))
        if (most - 1).sum() > SPARE_PARTS:
            most = np.minimum(most, 2 + (4 * routes_worth).astype(np.int64))
        most = np.maximum(most, holder_counts)
        self.part_fields: Ints = np.r_[np.arange(len(fields)), np.repeat(np.arange(len(fields)), most - 1)]
        self.can_split = bool((most > 1).any())
        self.splits_from_start = self.can_split and bool(
            problem.has_time_rules
            or problem.previous is not None
            or (holder_counts > 1).any()
            or len(fields) < FINE_ROUTE * problem.harvester_count
            or (routes_worth[most > 1] > 0.6).any()
        )

        own = np.zeros(len(fields), TERMS)
        own["ready_s"] = problem.calendar.working_s(problem.ready_s[fields])
        own["due_s"] = problem.calendar.working_s(problem.due_s[fields])
        own["due_clock_s"], own["priority"] = problem.due_s[fields], problem.priority[fields]
        own["least_share"] = np.minimum(least, 1 / most)
        own["split_rate"] = np.clip(routes_worth**2 / 2, 0.02, 0.7) + 0.1 * np.isfinite(own["due_s"])
        own["most_parts"], own["holders"], own["field"] = most, holder_counts, np.arange(len(fields))
        ends = np.zeros(2 * problem.harvester_count, TERMS)
        ends["due_s"], ends["field"] = np.inf, NOWHERE
        self.terms = np.concatenate([own[self.part_fields], ends]).astype(TERMS)
        self.shares: Floats = np.ones(len(self.terms))
        """Of each node in the first plan."""
        self._link_parts(holders)
        self.held_shares = self.shares.copy()
        self.previous_routes = self._follow_previous()

    def _find_holders(self, cut_s: Floats, least: Floats) -> dict[int, dict[int, float]]:
        """The harvesters that stand in each field, with a share of it that each has time for.

        A field that they cannot finish is planned like any other.
        """
        problem = self._problem
        capacities: dict[int, dict[int, float]] = defaultdict(dict)
        until_s = problem.calendar.working_s(problem.available_until_s)
        for harvester in np.flatnonzero(problem.start_field != NONE).tolist():
            original = problem.start_field[harvester]
            field, end = int(self._number_of[original]), problem.end_point[[harvester]]
            if field == NONE or np.isinf(cut_s[field, harvester]):
                continue
            begin_s = problem.calendar.working_s(
                max(problem.available_from_s[harvester], problem.ready_s[original])
            )
            home_s = problem.travel.times_s(
                problem.start_point[[harvester]], end, problem.speed_m_s[harvester]
            )
            room_s = float(until_s[harvester] - begin_s - (0.0 if end[0] == NONE else home_s[0]))
            capacity = min((room_s + 1e-7) / max(cut_s[field, harvester], 1e-9), 1.0)
            if room_s > 0 and capacity >= least[field]:
                capacities[field][harvester] = capacity
        return {
            field: _divide(own, min(least[field], 1 / len(own)))
            for field, own in capacities.items()
            if sum(own.values()) >= 1
        }

    def _link_parts(self, holders: dict[int, dict[int, float]]) -> None:
        terms, first_start = self.terms, len(self.part_fields)
        rings = {field: [field] for field in [*self.part_fields[len(self._fields) :].tolist(), *holders]}
        for part in range(len(self._fields), first_start):
            rings[self.part_fields[part]].append(part)
        for field, shares in holders.items():
            for harvester, share in shares.items():
                terms[first_start + harvester] = terms[field]
                self.shares[first_start + harvester] = share
                rings[field].append(first_start + harvester)
        terms["sibling"], terms["home"] = np.arange(len(terms)), NOWHERE
        for ring in rings.values():
            terms["sibling"][ring] = np.roll(ring, -1)

    def _follow_previous(self) -> list[Indices]:
        """The previous plan's routes as nodes, each of which is then at home there."""
        problem, terms, first_start = self._problem, self.terms, len(self.part_fields)
        routes: list[list[int]] = [[] for _ in range(problem.harvester_count)]
        next_part: dict[int, int] = {}
        for harvester, stops in enumerate(problem.previous.routes if problem.previous else ()):
            for stop in stops:
                field = int(self._number_of[stop.field])
                if field == NONE or np.isinf(problem.cut_s[stop.field, harvester]):
                    continue
                part = next_part.get(field, field)
                if terms["field"][first_start + harvester] == field:
                    part = first_start + harvester
                elif part < first_start:
                    sibling = int(terms["sibling"][part])
                    next_part[field] = first_start if sibling == field else sibling
                    routes[harvester].append(part)
                else:
                    continue
                terms["home"][part] = harvester
                share = stop.share / problem.share_left[stop.field]
                # A part that is too small now spoils the sum, so that the field is shared out anew.
                is_large_enough = share >= terms["least_share"][field] - 1e-9
                self.shares[part] = 1.0 if abs(share - 1) < 1e-9 else share * is_large_enough
        return [np.array(route, np.uint32) for route in routes]

    def start_fields(self) -> Ints:
        numbers = np.r_[self._number_of, NONE][self._problem.start_field]
        return np.where(numbers == NONE, NOWHERE, numbers)


def _divide(capacities: dict[int, float], least: float) -> dict[int, float]:
    spare = sum(capacities.values()) - least * len(capacities)
    scale = (1 - least * len(capacities)) / spare if spare > 0 else 0.0
    if len(capacities) == 1:
        return dict.fromkeys(capacities, 1.0)
    return {harvester: least + (capacity - least) * scale for harvester, capacity in capacities.items()}
