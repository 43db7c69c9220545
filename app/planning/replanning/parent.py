"""The schedule that a replan is made from."""

import math
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np
from pydantic import BaseModel

import solver
from app.planning.harvest import Harvest, prepare_harvest
from app.planning.places import DEPOT_POINT, straight_lines
from app.planning.previous import PreviousPlan
from app.planning.working_time import working_calendar
from app.schemas.calendar import Calendar, Pause
from app.schemas.raw import JsonObject
from app.schemas.request import ScheduleRequest
from app.schemas.result import Result, Route
from app.schemas.times import DAY_S, LAST_TIMESTAMP
from app.schemas.travel import Travel
from solver.arrays import Flags, Floats
from solver.problem import NONE

_NOMINAL_CALENDAR = Calendar(start_at="1970-01-01T00:00:00Z")
"""For a parent with none, as a request can say "not before now" only with a date."""


class Handover(BaseModel):
    """What a replan's job, and the next replan, need beside the request. It is stored as JSON."""

    now_s: float
    previous: PreviousPlan
    gone_fields: list[str]
    """Finished or removed, in this replan or an earlier one."""
    min_split_ha: float
    """As the dispatcher asked for it. The request's may be lower."""


class Parent:
    """Points are numbered as in the request's matrix, whether or not it has one."""

    def __init__(self, request_json: str, result_json: str, handover_json: str | None) -> None:
        self.request = ScheduleRequest.model_validate_json(request_json)
        result = Result.model_validate_json(result_json)
        self.routes, self._makespan_s = result.routes, result.makespan_s
        self.fields = {field.id: field for field in self.request.fields}
        self.harvesters = {harvester.id: harvester for harvester in self.request.harvesters}

        handover = Handover.model_validate_json(handover_json) if handover_json else None
        self.now_s = handover.now_s if handover else 0.0
        self.gone_fields = set(handover.gone_fields if handover else ())
        self.min_split_ha = (handover or self.request.options).min_split_ha

        self._calendar = self.request.calendar or _NOMINAL_CALENDAR
        self.clock = self._calendar.clock
        self._working_time = self.working_time(self._calendar)
        self._field_points = {field_id: 1 + index for index, field_id in enumerate(self.fields)}
        own = [
            (one.id, key) for one in self.request.harvesters for key in ("start", "end") if getattr(one, key)
        ]
        self._own_points = {place: 1 + len(self.fields) + index for index, place in enumerate(own)}
        self.point_count = 1 + len(self.fields) + len(own)

    def seconds(self, text: str | None, seconds: float | None) -> float:
        """Of a time that is given in one of two ways."""
        return self.clock.seconds(text) if text else seconds or 0.0

    def text(self, seconds: float) -> str:
        """To the microsecond, and rounded down, so that what ended at closing time still does."""
        seconds = min(seconds, LAST_TIMESTAMP - self.clock.start_timestamp)
        start = datetime.fromtimestamp(self.clock.start_timestamp, UTC)
        moment = start + timedelta(microseconds=math.floor(seconds * 1e6 + 0.01))
        local = moment.astimezone(self.clock.zone)
        # An offset of long ago may have seconds, which ISO 8601 cannot write.
        return (moment if (local.utcoffset() or timedelta()).seconds % 60 else local).isoformat()

    def calendar_with(self, pauses: list[Pause]) -> Calendar:
        if not pauses:
            return self._calendar
        return self._calendar.model_copy(update={"pauses": [*(self._calendar.pauses or ()), *pauses]})

    def working_time(self, calendar: Calendar) -> solver.Calendar:
        """Long enough for any part of the plan, however it is delayed."""
        return working_calendar(calendar, self._makespan_s, self._makespan_s + DAY_S)[0]

    def working_s(self, from_s: float, to_s: float) -> float:
        begins_s, ends_s = self._working_time.working_s([from_s, to_s])
        return float(ends_s - begins_s)

    def available_from_s(self, harvester_id: str) -> float:
        return max(self.seconds(self.harvesters[harvester_id].available_from, None), 0.0)

    def starts_in(self, route: Route, index: int) -> bool:
        return index == 0 and route.stops[0].field == self.harvesters[route.harvester].start_field

    def setup_s(self, route: Route, index: int) -> float:
        return 0.0 if self.starts_in(route, index) else self.harvesters[route.harvester].setup_time_s

    def field_point(self, field_id: str) -> int:
        return self._field_points[field_id]

    def start_point(self, harvester_id: str) -> int:
        if field_id := self.harvesters[harvester_id].start_field:
            return self.field_point(field_id)
        return self._own_points.get((harvester_id, "start"), DEPOT_POINT)

    def end_point(self, harvester_id: str) -> int:
        if self.harvesters[harvester_id].has_open_end:
            return NONE
        return self._own_points.get((harvester_id, "end"), DEPOT_POINT)

    def location(self, point: int) -> JsonObject:
        return dict(
            zip(type(self.request.depot).model_fields, self._coordinates[point].tolist(), strict=True)
        )

    def location_short_of(self, point: int, origin: int, short_m: float) -> JsonObject:
        """On the straight way from `origin`."""
        ends, is_on_globe = self._coordinates[[point, origin]], self._harvest.places.is_on_globe
        lines = straight_lines(ends, is_on_globe, self.request.travel.detour_factor)
        step = ends[1] - ends[0]
        if is_on_globe:
            step[1] = (step[1] + 180) % 360 - 180
        place = ends[0] + step * short_m / max(float(lines.distances_m(np.array(0), np.array(1))), short_m)
        if is_on_globe:
            place[1] = np.clip(place[1], -180, 180)
        return dict(zip(type(self.request.depot).model_fields, place.tolist(), strict=True))

    def can_cut(self, harvester_id: str, field_id: str) -> bool:
        return bool(self._can_cut[self._row(field_id), sorted(self.harvesters).index(harvester_id)])

    def area_ha(self, field_id: str) -> float:
        return float(self._harvest.land.area_ha[self._row(field_id)])

    @cached_property
    def has_missing_roads(self) -> bool:
        rows = self.request.travel.distances_m or ()
        return any(None in row[:index] or None in row[index + 1 :] for index, row in enumerate(rows))

    def _row(self, field_id: str) -> int:
        return self._harvest.rows_as_listed[self.field_point(field_id) - 1]

    @cached_property
    def _harvest(self) -> Harvest:
        """Without roads: the result has the times of all legs that matter here."""
        return prepare_harvest(self.request.model_copy(update={"travel": Travel()}))

    @cached_property
    def _can_cut(self) -> Flags:
        return self._harvest.abilities.can_cut

    @cached_property
    def _coordinates(self) -> Floats:
        places = self._harvest.places
        return places.coordinates[np.argsort(places.listed)]
