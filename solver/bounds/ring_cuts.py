"""Capacity cuts on rings around the depot: which harvesters must cross a ring to do the work beyond it."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.bounds.instance import BoundInstance

MOST_RINGS = 64
MOST_LISTED_HARVESTERS = 8
"""Up to here, every team is tried."""
_SLACK = 1e-9
_MOST_CELLS = 20_000


class RingCuts:
    """What `teams` says holds for the plans with an objective up to `deadline_s`."""

    def __init__(self, instance: BoundInstance, weights: Floats) -> None:
        """The `weights` stay the measure of capacity, whatever the rates become."""
        self._instance, self._weights = instance, weights
        depths_m = np.unique(instance.depth_m)
        if len(depths_m) > MOST_RINGS:
            even_m = np.linspace(depths_m[0], depths_m[-1], MOST_RINGS)
            depths_m = np.unique(depths_m[np.searchsorted(depths_m, even_m)])
        self.radii_m: Floats = depths_m
        self.widths_m: Floats = np.diff(depths_m, prepend=0.0)
        self.deadline_s = np.inf

        beyond = instance.depth_m >= depths_m[:, None]
        shares_m = np.array([instance.shares_m(radius_m) for radius_m in depths_m])
        self.shares_m: Floats = shares_m.sum(axis=1)
        self._demand_s = _demands_s(instance, weights, beyond, shares_m) * (1 - _SLACK)
        self._least_team = np.maximum(instance.least_at_work - (~beyond).sum(axis=1), 1)

        fleet = instance.harvester_count
        self._is_listed = fleet <= MOST_LISTED_HARVESTERS and instance.is_makespan
        listed = np.arange(1, 2**fleet if self._is_listed else 1)
        self._listed = (listed[:, None] >> np.arange(min(fleet, MOST_LISTED_HARVESTERS)) & 1).astype(float)
        self._team_sizes = self._least_team

    def set_deadline(self, deadline_s: float) -> None:
        if not self._instance.is_makespan or deadline_s == self.deadline_s:
            return
        self.deadline_s = deadline_s
        instance = self._instance
        driving_s = instance.crossings * self.radii_m[:, None] * instance.pace_s_m
        left_s = instance.availability.room_s(deadline_s * (1 + _SLACK)) - driving_s
        self._capacity_s = self._weights * np.maximum(left_s, 0)
        if self._is_listed:
            is_enough = np.einsum("rh,ch->rc", self._capacity_s, self._listed) >= self._demand_s[:, None]
            is_enough &= self._listed.sum(axis=1) >= self._least_team[:, None]
            # If even the whole fleet is too little, no plan meets the deadline, and any claim holds.
            is_enough[:, -1] = True
            self._barred = np.where(is_enough, 0.0, np.inf)
        else:
            largest_s = np.sort(self._capacity_s, axis=1)[:, ::-1].cumsum(axis=1)
            needed = 1 + (largest_s < self._demand_s[:, None]).sum(axis=1)
            self._team_sizes = np.maximum(self._least_team, needed)

    def teams(self, rates: Floats) -> Floats:
        """RingCuts by harvesters, from 0 to 1. No team that can do the work has a lower sum of `rates`."""
        if self._is_listed:
            cheapest = ((self._listed * rates).sum(axis=1) + self._barred).argmin(axis=1)
            return np.asarray(self._listed[cheapest])
        by_count: Floats = (rates.argsort().argsort() < self._team_sizes[:, None]).astype(float)
        if not self._instance.is_makespan:
            return by_count
        by_capacity = self._fractional_teams(rates)
        costs_more = ((by_capacity - by_count) * rates).sum(axis=1, keepdims=True) > 0
        return np.where(costs_more, by_capacity, by_count)

    def _fractional_teams(self, rates: Floats) -> Floats:
        rings = np.arange(len(self.radii_m))[:, None]
        order = np.argsort(-self._capacity_s / np.maximum(rates, 1e-100), axis=1)
        capacity_s = self._capacity_s[rings, order]
        missing_s = self._demand_s[:, None] - (capacity_s.cumsum(axis=1) - capacity_s)
        parts = np.zeros_like(capacity_s)
        np.divide(np.clip(missing_s, 0, capacity_s), capacity_s, out=parts, where=capacity_s > 0)
        teams = np.empty_like(parts)
        teams[rings, order] = parts
        return teams


def _demands_s(instance: BoundInstance, weights: Floats, beyond: Flags, shares_m: Floats) -> Floats:
    """For each ring, the least weighted time of the work and the driving beyond it."""
    rates = weights * instance.pace_s_m
    if instance.work_s.size <= _MOST_CELLS:
        costs_s = instance.work_s * weights
    else:
        least = [(instance.work_s[block] * weights).min(axis=1, keepdims=True) for block in instance.blocks()]
        costs_s, rates = np.concatenate(least), rates.min(keepdims=True)
    least_s = ((costs_s + ring_m[:, None] * rates).min(axis=1) for ring_m in shares_m)
    return np.array([field_s[fields].sum() for field_s, fields in zip(least_s, beyond, strict=True)])
