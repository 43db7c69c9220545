"""Simulates a harvester's route, a leg and a stop at a time."""

import math
from functools import cache
from typing import NamedTuple

from tests.referee import rules
from tests.referee.clock import SLACK_S, Clock
from tests.referee.legs import Legs, end_of, start_of


class Farm:
    """A request, read once. `Legs` says what `roads` is."""

    def __init__(self, request, roads=None):
        self.options = request.get("options") or {}
        self.clock, self.legs = Clock(request), Legs(request, roads)
        self.fields = {str(field["id"]): field for field in request["fields"]}
        self.ready_s, self.due_s = {}, {}
        for name, field in self.fields.items():
            self.ready_s[name] = self.clock.earliest_s(field.get("ready_at"))
            self.due_s[name] = self.clock.latest_s(field.get("due_at"))
        self.counts_area = self.options.get("when_short") == "most_area"
        self.area_ha = cache(lambda field: rules.area_ha(self.fields[field]) or 1)
        self.needs_promptness = any(self.ready_s.values()) or len(set(map(self.priority, self.fields))) > 1
        self.drivers = [Driver(self, harvester) for harvester in request["harvesters"]]

    def priority(self, field):
        return self.fields[field].get("priority", 1)

    def remaining(self, field):
        return 1 - self.fields[field].get("share_done", 0)

    def loss(self, field, share):
        """What it counts in `when_short`'s unit that this share of the whole field stays standing."""
        return self.priority(field) * (self.area_ha(field) * share if self.counts_area else 1)

    def standing(self, field, share, end_s):
        """What promptness minimises, for one stop. 0 where it does not apply."""
        if not self.needs_promptness:
            return 0
        return self.priority(field) * self.area_ha(field) * share * (end_s - self.ready_s[field])

    def most_sharers(self, field):
        return self.fields[field].get("max_harvesters") or self.options.get("max_harvesters_per_field", 1)


class Progress(NamedTuple):
    place: object
    clock_s: float
    """Infinite once a road was missing."""
    busy_s: float = 0
    weighted_late_s: float = 0
    stops: int = 0
    standing: float = 0


class Driver:
    """Times one harvester's stops, each a pair of a field's id and a share.

    A `doubt` is how far the product may differ within its tolerances. `doubt=1` adds it to each time.
    """

    def __init__(self, farm, harvester):
        self.farm, self.harvester, self.name = farm, harvester, f"harvester {harvester['id']}"
        self.start, self.end = start_of(harvester), end_of(harvester)
        self.start_field = self.start if self.start in farm.fields else None
        self.from_s = farm.clock.earliest_s(harvester.get("available_from"))
        self.until_s = farm.clock.latest_s(harvester.get("available_until"))
        self.leg = cache(farm.legs.between)
        self.cut_s = cache(lambda field: rules.cut_s(farm.fields[field], harvester))
        self.can_cut = cache(lambda field: not rules.obstacles(farm.fields[field], harvester))

    def work_s(self, field, share):
        setup_s = 0 if field == self.start_field else self.harvester.get("setup_time_s", 0)
        return setup_s + share * self.cut_s(field)

    def set_out(self):
        return Progress(self.start, self.from_s)

    def visit(self, progress, field, share, doubt=0):
        clock, drive_s = self.farm.clock, self._drive_s(progress.place, field, doubt)
        work_s = self.work_s(field, share)
        if doubt:
            work_s += share * rules.work_doubt_s(self.farm.fields[field], self.harvester)
        if (arrival_s := clock.after(progress.clock_s, drive_s)) == math.inf:
            return Progress(field, math.inf, stops=progress.stops + 1)
        end_s = clock.after(clock.first_working_s(max(arrival_s, self.farm.ready_s[field])), work_s)
        late_s = self.farm.priority(field) * max(0, end_s - self.farm.due_s[field])
        busy_s = progress.busy_s + drive_s + work_s
        standing = progress.standing + self.farm.standing(field, share, end_s)
        return Progress(field, end_s, busy_s, progress.weighted_late_s + late_s, progress.stops + 1, standing)

    def go_home(self, progress, doubt=0):
        drive_s = self._drive_s(progress.place, self.end, doubt)
        if progress.clock_s == math.inf:
            return progress
        clock_s = self.farm.clock.after(progress.clock_s, drive_s) if progress.stops or drive_s else 0
        return Progress(self.end, clock_s, progress.busy_s + drive_s, *progress[3:])

    def drive(self, stops, doubt=0):
        progress = self.set_out()
        for field, share in stops:
            progress = self.visit(progress, field, share, doubt)
        return self.go_home(progress, doubt)

    def is_in_time(self, progress):
        return progress.clock_s < math.inf and progress.clock_s <= self.until_s + SLACK_S

    def surely_manages(self, stops):
        fields = [field for field, _ in stops]
        return (
            self.start_field not in fields[1:]
            and all(rules.surely_takes(self.farm.fields[field], self.harvester) for field in fields)
            and self.is_in_time(self.drive(stops, doubt=1))
        )

    def surely_could_cut(self, field):
        """Whether it suits the field, has roads there and on, and is available for some time at all."""
        clock = self.farm.clock
        return (
            rules.surely_takes(self.farm.fields[field], self.harvester)
            and self.farm.legs.can_drive(self.start, field, self.end)
            and max(clock.first_working_s(self.from_s), self.drive([], doubt=1).clock_s) <= self.until_s
        )

    def _drive_s(self, origin, destination, doubt):
        leg = self.leg(origin, destination)
        return leg.time_s(self.harvester) + (leg.doubt_s(self.harvester) if doubt else 0)
