"""A plan's stops, routes and left-out fields as tables, which every export format writes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.schemas.geometry import GlobePoint
from app.schemas.request import CropField, Harvester, ScheduleRequest
from app.schemas.result import Result, Route, Stop

Value = str | int | float | None
Pair = tuple[float, float]
"""x and y, or latitude and longitude."""

TEXT_COLUMNS = {"harvester", "harvester_name", "field", "field_name", "crop", "reason", "detail"}
_STOP_COLUMNS = (
    "harvester",
    "harvester_name",
    "order",
    "field",
    "field_name",
    "crop",
    "field_area_ha",
    "share",
    "area_ha",
    "arrival_at",
    "start_at",
    "end_at",
    "arrival_s",
    "start_s",
    "end_s",
    "late_s",
)
_ROUTE_COLUMNS = (
    "harvester",
    "harvester_name",
    "stops",
    "area_ha",
    "distance_m",
    "completion_at",
    "completion_s",
    "travel_s",
    "harvest_s",
    "wait_s",
)
_LEFT_OUT_COLUMNS = ("field", "field_name", "crop", "field_area_ha", "reason", "detail")
_DECIMALS_BY_UNIT = {"s": 3, "m": 3, "ha": 6}
_OTHER_DECIMALS = 9


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[list[Value]]


@dataclass(frozen=True)
class PlanTables:
    request: ScheduleRequest
    result: Result
    gates: Mapping[str, Pair]
    """The location that the plan used for each field, by id."""
    areas_ha: Mapping[str, float]
    """0 for a field that has only a measured time."""

    @property
    def uses_degrees(self) -> bool:
        return isinstance(self.request.depot, GlobePoint)

    def stops(self) -> Table:
        records = (
            self._harvester_values(route) | self._stop_values(stop) | {"order": order}
            for route in self.result.routes
            for order, stop in enumerate(route.stops, 1)
        )
        part_cuts = () if self.request.options.when_short == "most_fields" else ("standing_share",)
        return self._table(_STOP_COLUMNS + self._axes + part_cuts, records)

    def routes(self) -> Table:
        records = (
            vars(route) | self._harvester_values(route) | {"stops": len(route.stops)}
            for route in self.result.routes
        )
        return self._table(_ROUTE_COLUMNS, records)

    def left_out(self) -> Table:
        records = (vars(entry) | self._field_values(entry.field) for entry in self.result.unassigned)
        return self._table((*_LEFT_OUT_COLUMNS, *self._axes, "standing_share", "standing_ha"), records)

    def waypoints(self, route: Route) -> list[Pair]:
        """The positions from the harvester's start through its stops to its end, if it has one."""
        harvester, depot = self._harvesters[route.harvester], self.request.depot
        start = (
            self.gates[harvester.start_field] if harvester.start_field else (harvester.start or depot).pair
        )
        end = [] if harvester.has_open_end else [(harvester.end or depot).pair]
        return [start, *(self.gates[stop.field] for stop in route.stops), *end]

    def _table(self, columns: tuple[str, ...], records: Iterable[Mapping[str, Value]]) -> Table:
        columns = tuple(name for name in columns if self.request.calendar or not name.endswith("_at"))
        decimals = {name: _DECIMALS_BY_UNIT.get(name.split("_")[-1], _OTHER_DECIMALS) for name in columns}
        return Table(columns, [[_rounded(one[name], decimals[name]) for name in columns] for one in records])

    def _harvester_values(self, route: Route) -> dict[str, Value]:
        return {"harvester": route.harvester, "harvester_name": self._harvesters[route.harvester].name}

    def _stop_values(self, stop: Stop) -> dict[str, Value]:
        area_ha = stop.share * self.areas_ha[stop.field] or None
        return vars(stop) | self._field_values(stop.field) | {"area_ha": area_ha}

    def _field_values(self, field_id: str) -> dict[str, Value]:
        field, area_ha = self._fields[field_id], self.areas_ha[field_id] or None
        position = dict(zip(self._axes, self.gates[field_id], strict=True))
        share = self._standing_shares.get(field_id, 0.0)
        standing = {"standing_share": share, "standing_ha": area_ha and share * area_ha}
        return {
            "field_name": field.name,
            "crop": field.crop,
            "field_area_ha": area_ha,
            **position,
            **standing,
        }

    @cached_property
    def _standing_shares(self) -> dict[str, float]:
        # Version 0.1.0 stored no share, and left out only whole fields.
        return {
            entry.field: 1.0 - self._fields[entry.field].share_done if entry.share is None else entry.share
            for entry in self.result.unassigned
        }

    @property
    def _axes(self) -> tuple[str, str]:
        return ("lat", "lon") if self.uses_degrees else ("x", "y")

    @cached_property
    def _fields(self) -> dict[str, CropField]:
        return {field.id: field for field in self.request.fields}

    @cached_property
    def _harvesters(self) -> dict[str, Harvester]:
        return {harvester.id: harvester for harvester in self.request.harvesters}


def _rounded(value: Value, decimals: int) -> Value:
    return round(value, decimals) if isinstance(value, float) else value
