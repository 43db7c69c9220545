"""Reads a row's location and boundary from its columns: in degrees, in x and y, or as WKT."""

import re

import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.importers.column_names import Column
from app.formats.importers.coordinates import WGS84, CoordinateSystem, coordinate_system
from app.formats.importers.records import Row
from app.formats.importers.registry import POSITIONS
from app.formats.importers.report import UnreadableFile
from app.formats.importers.table import Item, Table
from app.formats.importers.values.angles import Axis, read_angle, read_pair
from app.formats.importers.values.cells import Cell, CellError, fold_text
from app.formats.importers.values.quantities import read_number

_POINT_KEY_SETS = [keys for keys in POSITIONS if keys != ("boundary",)]
_WKT = re.compile(
    r"(?:SRID=(\d{1,6});\s*)?((?:POINT|POLYGON|MULTIPOLYGON)\s*(?:Z|M|ZM)?\s*\(.*)", re.I | re.S
)
_GERMAN = re.compile("lange|laenge|breite|flache|flaeche|schlag|koordinaten|grosse|standort")
_ROMANCE = re.compile(r"longitud\b|superficie|surface|parcelle|parcela|coordonnees|coordenadas|cultivo|\bnom")


class PositionReader:
    def __init__(self, table: Table[Row], titles: list[str]) -> None:
        self._table = table
        self._system = coordinate_system(table.options.crs) if table.options.crs else None
        words = fold_text(" ".join(titles))
        # The letter O is east (Ost) under German titles, and west under French or Spanish ones.
        self._sign_of_o = bool(_GERMAN.search(words)) - bool(_ROMANCE.search(words)) or None
        self._keys = self._choose_columns()
        if self._keys == ("x", "y") and self._system is None:
            self._check_flat_map()

    def locate(self, row: Row, item: Item) -> None:
        table = self._table
        refusals = table.report.refusal_count
        try:
            self._read_point(row, item)
            self._read_shape(row, item)
        except UnreadableFile as refusal:
            table.report.refuse(refusal)
        if item.location is None and item.geometry is None and table.report.refusal_count == refusals:
            titles = " and ".join(map(table.title, self._keys or ("boundary",)))
            table.refuse(row, f"the {table.kind.noun} has no position. Fill in {titles}, or delete the row.")

    def _choose_columns(self) -> tuple[str, ...]:
        """Picks one set of columns for the points, and leaves the others to `metadata`."""
        table = self._table
        key_sets = [key_set for key_set in _POINT_KEY_SETS if table.has(*key_set)]
        is_projected = self._system is not None and not self._system.is_geographic

        def preference(key_set: tuple[str, ...]) -> tuple[bool, bool, bool]:
            has_numbers = any(re.search(r"\d\D+\d|^\W*\d+$", cell.text) for cell in table.cells(key_set[0]))
            return key_set[0] in table.options.columns, has_numbers, is_projected and key_set == ("x", "y")

        keys = max(key_sets, key=preference, default=())
        if keys and table.has("boundary") and not preference(keys)[1]:
            keys = ()
        table.unassign(*(key for key_set in _POINT_KEY_SETS for key in key_set if key not in keys))
        if keys and not any("(" in cell.text for cell in table.cells("boundary")):
            table.unassign("boundary")
        if (
            keys == ("lat", "lon")
            and fold_text(table.title("lat")) == '"breite"'
            and not self._has_decimals(keys)
        ):
            table.refuse_header(
                f"{table.title('lat')} and {table.title('lon')} look like a field's sides, and no column "
                "gives its position. Add one, or confirm them with columns=lat:Breite,lon:Länge.",
                "columns",
            )
        return keys

    def _has_decimals(self, keys: tuple[str, ...]) -> bool:
        cells = (cell for key in keys for cell in self._table.cells(key))
        return keys[0] in self._table.options.columns or any(
            re.search(r"[.,]\d{3}|°", cell.text) for cell in cells
        )

    def _check_flat_map(self) -> None:
        """With no `crs`, x and y are metres on a flat map. Objects if they look like anything else."""
        table = self._table
        if table.columns["x"].match.unit:
            return
        cells = table.cells("x") + table.cells("y")
        sizes = [min(map(abs, number.readings.values())) for number in filter(None, map(read_number, cells))]
        precise = sum(bool(re.search(r"[.,]\d{3}|°", cell.text)) for cell in cells)
        titles = f"{table.title('x')} and {table.title('y')}"
        if sizes and max(sizes) <= 180 and 2 * precise >= len(cells):
            table.refuse_header(
                f"{titles} may be degrees or metres. For degrees give crs=EPSG:4326; for metres add (m) to "
                "their names.",
                "crs",
            )
        elif sizes and max(sizes) > 100_000:
            table.report.warn(
                "crs_missing",
                f"{titles} were kept as metres on a flat map, so the depot needs x and y too. "
                "To get latitudes and longitudes, name their coordinate system with `crs`.",
            )

    def _read_point(self, row: Row, item: Item) -> None:
        table, system = self._table, self._system or WGS84
        if len(self._keys) == 1:
            point = table.read(row, self._keys[0], self._read_pair)
        elif self._keys:
            east_key, north_key = ("x", "y") if "x" in self._keys else ("lon", "lat")
            east, north = self._read_axis(row, east_key, "lon"), self._read_axis(row, north_key, "lat")
            point = None if east is None or north is None else (east, north)
        else:
            return
        if point is None:
            return
        if self._keys == ("x", "y") and self._system is None:
            item.location = {"x": point[0], "y": point[1]}
        else:
            item.location = system.location(*point, item.place)

    def _read_axis(self, row: Row, key: str, axis: Axis) -> float | None:
        is_in_degrees = self._system.is_geographic if self._system else key == axis
        if not is_in_degrees:
            metres: float | None = self._table.value(row, key)
            return metres

        def read(cell: Cell, column: Column) -> float:
            is_negated = column.match.unit == -1
            if cell.number is not None:
                return -abs(cell.number) if is_negated else cell.number
            angle = read_angle(cell.text, self._sign_of_o)
            if angle.axis not in (None, axis):
                raise CellError("names a hemisphere of the other axis. Exchange the two values")
            return -abs(angle.degrees) if is_negated and not angle.axis else angle.degrees

        return self._table.read(row, key, read)

    def _read_pair(self, cell: Cell, column: Column) -> tuple[float, float]:
        if _WKT.match(cell.text) and isinstance(point := _read_wkt(cell, column)[0], shapely.Point):
            return point.x, point.y
        first, second = read_pair(cell.text, self._sign_of_o)
        key = column.match.key.name
        is_longitude_first = first.axis == "lon" if first.axis else key == "lon_lat"
        if not first.axis and column.match.rank > 0:
            # The header does not give the order. Only a longitude can be over 90.
            if max(abs(first.degrees), abs(second.degrees)) > 90:
                is_longitude_first = abs(first.degrees) > 90
            else:
                order, other = ("longitude", "lat_lon") if is_longitude_first else ("latitude", "lon_lat")
                self._table.report.warn(
                    "order_assumed",
                    f"Column {self._table.title(key)} was read with the {order} first. For the other order, "
                    f"give columns={other}:{column.title}.",
                )
        return (first.degrees, second.degrees) if is_longitude_first else (second.degrees, first.degrees)

    def _read_shape(self, row: Row, item: Item) -> None:
        found = self._table.read(row, "boundary", _read_wkt)
        if found is None:
            return
        shape, own_system = found
        system = self._system or own_system or WGS84
        if not isinstance(shape, shapely.Point):
            item.geometry = system.geometry(shape, item.place)
        elif item.location is None:
            item.location = system.location(shape.x, shape.y, item.place)
        if item.location and "x" in item.location and item.geometry is not None:
            self._table.refuse_header(
                "a boundary cannot lie on a flat map. Name its system with `crs`.", "crs"
            )


def _read_wkt(cell: Cell, _: Column) -> tuple[BaseGeometry, CoordinateSystem | None]:
    found = _WKT.fullmatch(cell.text)
    shape = shapely.from_wkt(found[2], on_invalid="fix") if found else None
    if found is None or shape is None or shape.is_empty:
        raise CellError("is not a whole WKT POINT, POLYGON or MULTIPOLYGON. Export it again")
    return shape, coordinate_system(f"EPSG:{found[1]}") if found[1] else None
