"""The stored schedule that a replan is made from."""

import math
from datetime import timedelta
from functools import cached_property

import numpy as np
from pydantic import BaseModel

import solver
from app.planning.previous_plan import PreviousPlan
from app.planning.to_problem import PreparedProblem, prepare_problem
from app.planning.travel import straight_lines
from app.planning.working_time import working_calendar
from app.schemas.calendar import DAY_S, LAST_TIMESTAMP, Calendar, Pause, utc_moment
from app.schemas.request import ScheduleRequest
from app.schemas.result import Result, Route
from app.schemas.travel import PointNumbering, Travel
from app.schemas.values import JsonObject
from solver.arrays import Floats
from solver.problem import NONE

_DEFAULT_CALENDAR = Calendar(start_at="1970-01-01T00:00:00Z")
"""For a parent with no calendar, as a request can say "not before now" only with a date."""


class Handover(BaseModel):
    """What a replan's job and the next replan need beside the request. Stored, so its keys must stay."""

    now_s: float
    previous: PreviousPlan
    gone_fields: list[str]
    """The fields that were finished or removed, in this replan or an earlier one."""
    min_split_ha: float
    """As the dispatcher asked for it. The request's may be lower."""


class Parent:
    """A schedule's request, routes and clock. Its points are numbered as in the request's matrix."""

    def __init__(self, request_json: str, result_json: str, handover_json: str | None) -> None:
        self.request = ScheduleRequest.model_validate_json(request_json)
        result = Result.model_validate_json(result_json)
        self.routes, self._makespan_s = result.routes, result.makespan_s
        planned = {stop.field for route in result.routes for stop in route.stops}
        self.part_cut_fields = planned & {entry.field for entry in result.unassigned}
        self.fields = {field.id: field for field in self.request.fields}
        self.harvesters = {harvester.id: harvester for harvester in self.request.harvesters}

        handover = Handover.model_validate_json(handover_json) if handover_json else None
        self.now_s = handover.now_s if handover else 0.0
        self.gone_fields = set(handover.gone_fields if handover else ())
        self.min_split_ha = (handover or self.request.options).min_split_ha

        self._calendar = self.request.calendar or _DEFAULT_CALENDAR
        self.clock = self._calendar.clock
        self._working_time = self.working_time(self._calendar)
        self.points = PointNumbering(self.request.fields, self.request.harvesters)
        self.point_count = len(self.points)
        self._start_points = dict(zip(self.harvesters, self.points.starts, strict=True))
        self._end_points = dict(zip(self.harvesters, self.points.ends, strict=True))

    def seconds(self, text: str | None, seconds: float | None) -> float:
        """Seconds from the plan's start, for a time that is given either as text or in seconds."""
        return self.clock.seconds(text) if text else seconds or 0.0

    def text(self, seconds: float) -> str:
        """ISO 8601, rounded down to the microsecond, so that what ended at closing time still does."""
        seconds = min(seconds, LAST_TIMESTAMP - self.clock.start_timestamp)
        start = utc_moment(self.clock.start_timestamp)
        moment = start + timedelta(microseconds=math.floor(seconds * 1e6 + 0.01))
        local = moment.astimezone(self.clock.zone)
        # A historical offset may have seconds, which ISO 8601 cannot write.
        return (moment if (local.utcoffset() or timedelta()).seconds % 60 else local).isoformat()

    def calendar_with(self, pauses: list[Pause]) -> Calendar:
        if not pauses:
            return self._calendar
        return self._calendar.model_copy(update={"pauses": [*(self._calendar.pauses or ()), *pauses]})

    def working_time(self, calendar: Calendar) -> solver.Calendar:
        """The solver's calendar, long enough for any part of the plan however it is delayed."""
        return working_calendar(calendar, self._makespan_s, self._makespan_s + DAY_S)[0]

    def working_s(self, from_s: float, to_s: float) -> float:
        begins_s, ends_s = self._working_time.working_s([from_s, to_s])
        return float(ends_s - begins_s)

    def available_from_s(self, harvester_id: str) -> float:
        return max(self.seconds(self.harvesters[harvester_id].available_from, None), 0.0)

    def starts_in(self, route: Route, index: int) -> bool:
        return self.harvesters[route.harvester].is_start_stop(index, route.stops[index].field)

    def setup_s(self, route: Route, index: int) -> float:
        return 0.0 if self.starts_in(route, index) else self.harvesters[route.harvester].setup_time_s

    def field_point(self, field_id: str) -> int:
        return self.points.by_field_id[field_id]

    def start_point(self, harvester_id: str) -> int:
        return self._start_points[harvester_id]

    def end_point(self, harvester_id: str) -> int:
        """NONE for a harvester that stays at its last field."""
        point = self._end_points[harvester_id]
        return NONE if point is None else point

    def location(self, point: int) -> JsonObject:
        return self._as_location(self._coordinates[point])

    def location_short_of(self, point: int, origin: int, short_m: float) -> JsonObject:
        """The location `short_m` before `point`, on the straight line from `origin`."""
        ends, is_gps = self._coordinates[[point, origin]], self._prepared.places.is_gps
        lines = straight_lines(ends, is_gps, self.request.travel.detour_factor)
        step = ends[1] - ends[0]
        if is_gps:
            step[1] = (step[1] + 180) % 360 - 180
        place = ends[0] + step * short_m / max(float(lines.distances_m(np.array(0), np.array(1))), short_m)
        if is_gps:
            place[1] = np.clip(place[1], -180, 180)
        return self._as_location(place)

    def _as_location(self, pair: Floats) -> JsonObject:
        return dict(zip(type(self.request.depot).model_fields, pair.tolist(), strict=True))

    def can_cut(self, harvester_id: str, field_id: str) -> bool:
        prepared = self._prepared
        return bool(prepared.eligibility.can_cut[prepared.rows[field_id], prepared.columns[harvester_id]])

    def area_ha(self, field_id: str) -> float:
        return float(self._prepared.geometry.area_ha[self._prepared.rows[field_id]])

    @cached_property
    def has_missing_roads(self) -> bool:
        rows = self.request.travel.distances_m or ()
        return any(None in row[:index] or None in row[index + 1 :] for index, row in enumerate(rows))

    @cached_property
    def _prepared(self) -> PreparedProblem:
        """Prepared with straight lines, as the result already has the time of every leg that is needed."""
        return prepare_problem(self.request.model_copy(update={"travel": Travel()}))

    @cached_property
    def _coordinates(self) -> Floats:
        places = self._prepared.places
        return places.coordinates[np.argsort(places.request_point)]
