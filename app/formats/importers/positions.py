"""Reads a record's location and boundary from its columns: in degrees, in x and y, or as WKT."""

import json
import re
from contextlib import suppress
from functools import cached_property
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from app.formats.importers.column_names import Column
from app.formats.importers.coordinates import WGS84, CoordinateSystem, OutsideSystem, coordinate_system
from app.formats.importers.crs_hints import with_crs_choices
from app.formats.importers.position_columns import PositionColumns
from app.formats.importers.records import Position, single_parts
from app.formats.importers.report import Report, UnreadableFile
from app.formats.importers.table import Item, Table
from app.formats.importers.values.angles import Angle, Axis, hemisphere, read_angle, read_pair
from app.formats.importers.values.cells import Cell, CellError
from app.formats.importers.values.quantities import read_number
from app.formats.importers.values.units import ACRE_HA, unit_size
from app.formats.importers.vocabulary import sign_of_o

_WKT = re.compile(
    r"(?:SRID=(\d{1,6});\s*)?((?:POINT|(?:MULTI)?POLYGON|GEOMETRYCOLLECTION)\s*(?:Z|M|ZM)?\s*\(.*)",
    re.I | re.S,
)
_OPEN_END = ("null", "stay", "stays")
_SAMPLE_RECORDS = 100
# The international foot and the US survey foot differ by 2 in a million, and people call both "ft".
_SAME_FOOT = 1e-5


class PositionReader:
    """Reads an item's own position, or with `stop` a harvester's start or end."""

    def __init__(
        self, table: Table[Any], titles: list[str], notes: list[str], stop: str | None = None
    ) -> None:
        self._table, self._titles, self._stop = table, titles, stop
        self._asked: UnreadableFile | None = None
        self._columns = PositionColumns(table, notes, stop)
        self._keys, self._system = self._columns.keys, self._columns.system
        self._is_swapped = self._columns.is_plane and self._is_north_first()
        if self._keys == ("lat", "lon") and self._system is None and "lon" not in table.options.columns:
            self._check_signs()

    def locate(self, record: Any, item: Item, *, is_optional: bool = False) -> None:
        table = self._table
        refusals = table.report.refusal_count
        if self._keys == ("end",) and table.cell(record, "end").text.lower() in _OPEN_END:
            item.has_open_end = True
            return
        try:
            location = self._location(record, item.place)
            if self._stop:
                item.values[self._stop] = location
            else:
                item.location = location or item.location
                self._read_shape(record, item)
        except OutsideSystem as refusal:
            table.report.refuse(self._blame(refusal))
        except UnreadableFile as refusal:
            table.report.refuse(refusal)
        is_begun = any(not table.cell(record, key).is_blank for key in self._keys)
        is_placed = item.values.get(self._stop) if self._stop else item.location or item.geometry
        if (
            not is_placed
            and table.report.refusal_count == refusals
            and (is_begun or not (self._stop or is_optional))
        ):
            titles = " and ".join(map(table.title, self._keys or ("boundary",)))
            what = self._stop or "position"
            table.refuse(record, f"the {table.kind.noun} has no {what}. Fill in {titles}, or delete the row.")

    @cached_property
    def _sign_of_o(self) -> int | None:
        return sign_of_o(self._titles)

    @cached_property
    def _sample(self) -> list[Position]:
        """The first points that can be read. Reading them reports nothing."""
        table = self._table
        report, table.report = table.report, Report()
        try:
            return [point for record in table.records[:_SAMPLE_RECORDS] if (point := self._point(record))]
        finally:
            table.report = report

    def _blame(self, refusal: OutsideSystem) -> UnreadableFile:
        """A wrong system spoils most points, and both numbers of each. Anything less is a typing error."""
        system, (x, y) = self._system or WGS84, refusal.point
        fitting = sum(system.fits(*(point[::-1] if self._is_swapped else point)) for point in self._sample)
        is_one_number = system.is_geographic and (abs(x) <= 180 or abs(y) <= 90)
        if not is_one_number and 2 * fitting <= len(self._sample):
            return self._question(refusal)
        fix = "Correct it."
        if is_one_number:
            name, limit = ("latitude", 90) if abs(y) > 90 else ("longitude", 180)
            fix = f"Correct the {name}, which must be from -{limit} to {limit}."
        return UnreadableFile(f"{refusal.cause} {fix}", place=refusal.place)

    def _question(self, refusal: OutsideSystem) -> UnreadableFile:
        """One answer settles all rows, so it is asked once."""
        self._asked = self._asked or with_crs_choices(refusal)
        return self._asked

    def _check_signs(self) -> None:
        """People in the Americas leave out the minus. Their acres or their language give them away."""
        table, (east, north) = self._table, next(iter(self._sample), (0, 0))
        has_acres = table.has("area_ha") and table.columns["area_ha"].match.unit == ACRE_HA
        is_named = table.columns["lon"].match.hemispheres or any(
            re.search(r"[^\W\d]", one.text) for one in table.cells("lon")[:1]
        )
        if not is_named and north > 0 and east > 34 and (north > 36 if has_acres else self._sign_of_o == -1):
            table.report.warn(
                "position_unlikely",
                f"The positions lie at {north:.1f}°N {east:.1f}°E. If they are west or south, add that with "
                f"`columns`, as in columns=lon:{table.columns['lon'].title} (W).",
            )

    def _is_north_first(self) -> bool:
        """Whether the column x holds the northing. Where both orders fit the system, this asks."""
        table, system = self._table, self._system
        if system is None or system.is_geographic or self._keys[0] in table.options.columns:
            return False
        as_given = sum(system.fits(x, y, 0.5) for x, y in self._sample)
        swapped = sum(system.fits(y, x, 0.5) for x, y in self._sample)
        x, y = (table.columns[key].title for key in self._keys)
        if 2 * swapped <= len(self._sample) or not re.search(r"(?i)(?<![a-z])x(?![a-z])", x):
            return False
        if 2 * as_given <= len(self._sample):
            detail = f'Column "{x}" was read as north and "{y}" as east, as only that fits {system.name}.'
            table.report.warn("order_assumed", detail)
            return True
        if system.calls_north_x:
            east, north = self._keys
            table.refuse_header(
                f'in {system.name}, surveyors call the northing "{x}", and map programs the easting. '
                f"If it is north here, give columns={east}:{y},{north}:{x}. "
                f"Otherwise give columns={east}:{x},{north}:{y}.",
                "columns",
            )
        return False

    def _location(self, record: Any, place: str) -> dict[str, float] | None:
        if (point := self._point(record)) is None:
            return None
        x, y = point[::-1] if self._is_swapped else point
        if self._columns.is_plane and self._system is None:
            return {"x": x, "y": y}
        return (self._system or WGS84).location(x, y, place)

    def _point(self, record: Any) -> Position | None:
        if len(self._keys) < 2:
            return self._table.read(record, self._keys[0], self._read_pair) if self._keys else None
        east_key, north_key = self._keys if self._columns.is_plane else self._keys[::-1]
        east, north = self._read_axis(record, east_key, "lon"), self._read_axis(record, north_key, "lat")
        return None if east is None or north is None else (east, north)

    def _read_axis(self, record: Any, key: str, axis: Axis) -> float | None:
        table, system = self._table, self._system
        if system.is_geographic if system else not self._columns.is_plane:
            return table.read(record, key, lambda cell, column: self._read_degrees(cell, column, axis))
        value: float | None = table.value(record, key)
        number = read_number(table.cell(record, key)) if system and system.unit_m != 1 else None
        unit = number and (unit_size(number.unit, "length") or table.columns[key].match.unit)
        if value is None or system is None or not unit:
            return value
        return value / (unit if abs(unit / system.unit_m - 1) < _SAME_FOOT else system.unit_m)

    def _read_degrees(self, cell: Cell, column: Column, axis: Axis) -> float:
        is_plain = cell.number is not None and cell.text[-1].isdigit() and not cell.text[0].isalpha()
        angle = Angle(cell.number or 0, None) if is_plain else read_angle(cell.text, self._o_in(cell.text))
        if angle.axis not in (None, axis):
            raise CellError("names a hemisphere of the other axis. Exchange the two values")
        return self._signed(angle, axis)

    def _o_in(self, text: str) -> int | None:
        return self._sign_of_o if re.search("[oOöÖøØ]", text) else None

    def _signed(self, angle: Angle, axis: Axis) -> float:
        """Applies the hemisphere that the title or a note names to an angle that names none."""
        word = self._columns.hemispheres.get(axis)
        side = hemisphere(word) if word and not angle.axis else None
        sign = 1 if side is None else side[1] or self._sign_of_o
        if sign is None:
            raise CellError(
                "stands under an O, which is east in German but west in French. Write E or W there"
            )
        return -abs(angle.degrees) if sign < 0 else angle.degrees

    def _read_pair(self, cell: Cell, column: Column) -> Position:
        if _WKT.match(cell.text) and isinstance(point := _read_geometry(cell, column)[0], shapely.Point):
            return point.x, point.y
        if cell.text.startswith("{"):
            with suppress(ValueError, TypeError, KeyError, RecursionError):
                location = json.loads(cell.text)
                return float(location["lon"]), float(location["lat"])
        first, second = read_pair(cell.text, self._o_in(cell.text))
        key = column.match.key.name
        is_longitude_first = first.axis == "lon" if first.axis else key == "lon_lat"
        named = [side[0] for word in column.match.hemispheres if (side := hemisphere(word))]
        if not first.axis and len(set(named)) == 2:
            is_longitude_first = named[0] == "lon"
        elif not first.axis and column.match.rank % 10 > 0 < column.match.rank:
            # The header does not give the order. Only a longitude can be over 90.
            if max(abs(first.degrees), abs(second.degrees)) > 90:
                is_longitude_first = abs(first.degrees) > 90
            else:
                order, other = ("longitude", "lat_lon") if is_longitude_first else ("latitude", "lon_lat")
                fix = "" if self._stop else f" For the other order, give columns={other}:{column.title}."
                detail = f"Column {self._table.title(key)} was read with the {order} first."
                self._table.report.warn("order_assumed", detail + fix)
        east, north = (first, second) if is_longitude_first else (second, first)
        return self._signed(east, "lon"), self._signed(north, "lat")

    def _read_shape(self, record: Any, item: Item) -> None:
        found = self._table.read(record, "boundary", _read_geometry)
        if found is None:
            return
        shape, own_system = found
        system = (self._system if self._table.options.crs else own_system or self._system) or WGS84
        if not isinstance(shape, shapely.Point):
            item.geometry = system.geometry(shape, item.place)
        elif item.location is None:
            item.location = system.location(shape.x, shape.y, item.place)
        if item.location and "x" in item.location and item.geometry is not None:
            self._table.refuse_header(
                "a boundary cannot lie on a flat map. Name its system with `crs`.", "crs"
            )


def _read_geometry(cell: Cell, _: Column) -> tuple[BaseGeometry, CoordinateSystem | None]:
    """A point or an area, from WKT or GeoJSON. Of a collection, the areas count."""
    found, shape = _WKT.fullmatch(cell.text), None
    with suppress(ShapelyError, NotImplementedError):
        shape = shapely.from_wkt(found[2], on_invalid="fix") if found else shapely.from_geojson(cell.text)
    if shape is not None and shape.geom_type not in ("Point", "Polygon", "MultiPolygon"):
        parts = list(single_parts([shape]))
        polygons = [part for part in parts if isinstance(part, shapely.Polygon)]
        points = [part for part in parts if isinstance(part, shapely.Point)]
        alone = polygons or points
        shape = alone[0] if len(alone) == 1 else shapely.MultiPolygon(polygons)
    if shape is None or shape.is_empty:
        raise CellError("is not a whole WKT POINT, POLYGON or MULTIPOLYGON. Export it again")
    return shape, coordinate_system(f"EPSG:{found[1]}") if found and found[1] else None
