"""The solver's input: fields, harvesters and their rules as arrays, with no ids."""

from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.calendar import Calendar
from solver.plan import Plan
from solver.travel import MatrixTravel, Travel

NONE = -1
"""In place of an end point or a start field."""

_FIELD_DEFAULTS = {
    "share_left": 1.0,
    "priority": 1,
    "area_ha": 1.0,
    "ready_s": 0.0,
    "due_s": np.inf,
    "max_harvesters": 1,
    "least_share": 0.01,
}
_HARVESTER_DEFAULTS = {"start_field": NONE, "available_from_s": 0.0, "available_until_s": np.inf}


class Rule(Flag):
    """What makes a problem more than plain routing, in which a route's time is the sum of legs and work."""

    NOTHING = 0
    TIMES = auto()
    """It matters when a field is reached: ready, due or available times."""
    START_FIELDS = auto()
    PREVIOUS_PLAN = auto()
    MISSING_ROADS = auto()
    SHARED_FIELDS = auto()


def _unset() -> Any:
    return np.zeros(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Fields and harvesters are known by their index, and places by their point in `travel`.

    Times are on the clock, from second 0. An optional array that is left out is filled with its default.
    """

    travel: Travel
    calendar: Calendar = field(default_factory=Calendar.always)

    field_point: Ints
    cut_s: Floats
    """Fields by harvesters: the time to cut the whole field, infinite where that harvester cannot."""
    share_left: Floats = field(default_factory=_unset)
    priority: Ints = field(default_factory=_unset)
    area_ha: Floats = field(default_factory=_unset)
    """Of the whole field. It weighs what is left standing, and how long the crop stands."""
    ready_s: Floats = field(default_factory=_unset)
    due_s: Floats = field(default_factory=_unset)
    max_harvesters: Ints = field(default_factory=_unset)
    least_share: Floats = field(default_factory=_unset)
    """The smallest part of the whole field that a harvester may get when it is shared."""

    start_point: Ints
    end_point: Ints
    """NONE for a harvester that stays at its last field. There must be a road to it from the start."""
    speed_m_s: Floats
    setup_s: Floats
    start_field: Ints = field(default_factory=_unset)
    """The field that a harvester stands in, set up. Its point is the harvester's start."""
    available_from_s: Floats = field(default_factory=_unset)
    available_until_s: Floats = field(default_factory=_unset)

    previous: Plan | None = None
    """A plan to start from. Giving one of its fields to another harvester costs `move_penalty_s`."""
    move_penalty_s: float = 0.0

    def __post_init__(self) -> None:
        if self.harvester_count == 0:
            raise ValueError("a problem needs at least one harvester")
        self._fill_in(_FIELD_DEFAULTS, self.field_count, "field")
        self._fill_in(_HARVESTER_DEFAULTS, self.harvester_count, "harvester")
        if self.cut_s.shape != (self.field_count, self.harvester_count):
            raise ValueError("cut_s must have a row for each field and a column for each harvester")
        if not (self.cut_s >= 0).all():
            raise ValueError("cut_s must be 0 or more")
        if not len(self.start_point) == len(self.end_point) == len(self.setup_s) == self.harvester_count:
            raise ValueError("start_point, end_point and setup_s must have one value for each harvester")
        if not ((self.speed_m_s > 0).all() and (self.setup_s >= 0).all()):
            raise ValueError("speed_m_s must be above 0, and setup_s 0 or more")
        if not ((self.share_left > 0) & (self.least_share > 0) & (self.priority > 0)).all():
            raise ValueError("share_left, least_share and priority must be above 0")
        if not ((self.area_ha >= 0) & (self.area_ha < np.inf)).all():
            raise ValueError("area_ha must be finite, and 0 or more")
        points = np.concatenate([self.field_point, self.start_point, self.end_point[self.end_point != NONE]])
        if points.min() < 0 or points.max() >= len(self.travel):
            raise ValueError("field_point, start_point and end_point must be points of travel")
        if ((self.start_field < NONE) | (self.start_field >= self.field_count)).any():
            raise ValueError("start_field must be a field, or NONE")
        if self.previous is not None and len(self.previous.routes) != self.harvester_count:
            raise ValueError("previous needs one route for each harvester")

    @property
    def field_count(self) -> int:
        return len(self.field_point)

    @property
    def harvester_count(self) -> int:
        return len(self.speed_m_s)

    @property
    def has_time_rules(self) -> bool:
        """Whether it matters when a field is reached, and not only by whom and in which order."""
        waits = self.calendar.working_s(np.r_[self.ready_s, self.available_from_s]).any()
        return bool(waits or np.isfinite(np.r_[self.due_s, self.available_until_s]).any())

    @property
    def needs_promptness(self) -> bool:
        """Whether some fields should be cut sooner than others: one ripens later, or priorities differ."""
        return bool((self.ready_s > 0).any() or (self.priority != self.priority[:1]).any())

    @property
    def rules(self) -> Rule:
        """The rules in force. A fast path names those that it can handle, so that a new rule turns it off."""
        in_force = {
            Rule.TIMES: self.has_time_rules,
            Rule.START_FIELDS: (self.start_field != NONE).any(),
            Rule.PREVIOUS_PLAN: self.previous is not None,
            Rule.MISSING_ROADS: isinstance(self.travel, MatrixTravel) and self.travel.has_missing_roads,
            Rule.SHARED_FIELDS: (self.most_parts > 1).any(),
        }
        return Rule(sum(rule.value for rule, holds in in_force.items() if holds))

    def has_rules(self, besides: Rule = Rule.NOTHING) -> bool:
        return bool(self.rules & ~besides)

    @property
    def possible_fields(self) -> Ints:
        """The fields that some harvester can cut."""
        return np.flatnonzero(self.cut_s.min(axis=1) < np.inf)

    @property
    def starting_counts(self) -> Ints:
        """For each field, the number of harvesters that start in it."""
        return np.bincount(self.start_field[self.start_field != NONE], minlength=self.field_count)

    @property
    def most_parts(self) -> Ints:
        """For each field, how many harvesters may share it. All that start in it may, whatever its limit."""
        by_size = np.minimum(self.share_left / self.least_share + 1e-6, self.harvester_count)
        allowed = np.minimum(self.max_harvesters, by_size.astype(np.int64))
        return np.asarray(np.maximum(np.maximum(allowed, self.starting_counts), 1))

    def drives_home_s(self, harvester: int, points: Ints) -> Floats:
        """From each of these points to the harvester's end, or 0 if it has none."""
        if self.end_point[harvester] == NONE:
            return np.zeros(len(points))
        return self.travel.times_s(points, self.end_point[[harvester]], self.speed_m_s[harvester])

    def _fill_in(self, defaults: dict[str, float], count: int, item: str) -> None:
        for name, default in defaults.items():
            if len(getattr(self, name)) == 0:
                object.__setattr__(self, name, np.full(count, default))
            if len(getattr(self, name)) != count:
                raise ValueError(f"{name} must have one value for each {item}")
